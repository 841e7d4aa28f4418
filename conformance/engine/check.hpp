#pragma once

#include "conformance/engine/world.hpp"
#include "src/wire/text.hpp"

namespace msnip::conformance {

inline Place at(const Place& place) { return place; }

inline Place at(const Seen& seen, std::optional<Address> group = {}) {
  return {seen.sender, seen.packet.frame, seen.packet.time, {}, group, seen.document};
}

/// A rule at work. Constructing one is what makes the rule known.
class Check {
 public:
  Check(World& world, const Rule& rule) : world_(world), tally_(world.ledger.tally(rule)) {}

  [[nodiscard]] const Rule& rule() const { return *tally_.rule; }

  /// The node could have broken the rule here, and did not.
  void met(const Node& node) { ++tally_.of(node).met; }
  /// The rule came up, and the capture does not show enough to judge.
  void out_of_sight(const Node& node) { ++tally_.of(node).out_of_sight; }
  /// The rule needs something that the user has not said.
  void inapplicable() { tally_.applicable = false; }

  /// For a breach that needs no more proof. `words` is called only if somebody will read them.
  [[gnu::noinline, gnu::cold]] void broken(const Place& place, const auto& words,
                                           Severity at_most = Severity::error) {
    if (!tally_.selected) return;
    world_.ledger.charge(tally_, {.place = place, .words = std::cref(words), .at_most = at_most});
  }

  /// Met or broken, at a Place or at a message.
  void expect(bool holds, const auto& where, const auto& words) {
    if (!holds) [[unlikely]] {
      return broken(at(where), words);
    }
    met(subject_of(where));
  }

  /// For what only looks like a breach. The docket may call `words` and the plea much later, so
  /// they must not refer to the message at hand.
  void suspect(const Place& place, std::function<Words()>&& words, Grounds&& grounds) {
    if (tally_.selected) world_.docket.file({&tally_, place, std::move(words), std::move(grounds)});
  }
  void suspect(const Place& place, Words words, Grounds&& grounds) {
    suspect(place, [fixed = std::move(words)] { return fixed; }, std::move(grounds));
  }

  [[nodiscard]] bool has_accused(const Node& node) const {
    return tally_.charges.contains(node.account);
  }

 private:
  static const Node& subject_of(const Place& place) { return place.subject; }
  static const Node& subject_of(const Seen& seen) { return seen.sender; }

  World& world_;
  Tally& tally_;
};

}  // namespace msnip::conformance
