#pragma once

#include <memory>
#include <string>
#include <vector>

#include "conformance/citation.hpp"
#include "conformance/engine/prefetch.hpp"
#include "conformance/engine/world.hpp"
#include "src/wire/text.hpp"

namespace msnip::conformance {

/// Whose fault a breach is, and where it shows.
struct Place {
  const Node& subject;
  FrameNumber frame = 0;
  Time time;
  std::optional<Address> source;
  std::optional<Address> group;
  const Message* message = nullptr;  ///< for a rule that several documents ask for
};

inline Place at(const Place& place) { return place; }

inline Place at(const Seen& seen) {
  return {seen.sender, seen.packet.frame, seen.packet.time, {}, {}, &seen.message};
}

inline Place at(const Node& node, const Step& step) {
  return {node, step.beat.frame, step.beat.time};
}

inline Place at(const ReportSeen& seen, std::optional<Address> group = {}) {
  return {seen.sender, seen.packet.frame, seen.packet.time, seen.host.address, group};
}

struct Words {
  std::string expected;
  std::string observed;
  std::string message;  ///< one or two sentences: what happened, and what follows from it
};

/// A rule at work. Constructing one is what makes the rule known.
class Check {
 public:
  Check(World& world, const Rule& rule) : world_(world), tally_(world.ledger.tally(rule)) {}

  /// The rule could have been broken here, and was not.
  void pass() { tally_.passed = true; }
  /// The capture cannot tell.
  void undecided() { tally_.undecided = true; }
  /// The rule needs something that the user has not said.
  void inapplicable() { tally_.applicable = false; }

  [[nodiscard]] bool has_accused(const Node& node) const {
    return tally_.charges.contains(node.address);
  }

  [[gnu::cold]] void fail(const Place& place, Words words, const Measured& measured = {}) {
    fail(breach(place, std::move(words)), measured);
  }
  [[gnu::cold]] void fail(Finding finding, const Measured& measured = {}) {
    world_.ledger.add(tally_, std::move(finding), measured);
  }

  /// Passes or fails, at a Place or at a message. `words` is called only if its result will be
  /// read.
  [[gnu::always_inline]] void expect(bool holds, const auto& where, auto words) {
    if (holds) return pass();
    fail_lazily(at(where), words);
  }

  /// For something that a router failed to do by `deadline`. See World::if_alive().
  [[gnu::cold]] void fail_if_alive(Node& router, Time since, Time deadline, Finding finding);

  /// For a periodic message that is on time.
  void pass_in_turn(const Node& node, const Step& step, Duration interval) {
    pass();
    if (step.slipped) world_.clock.period_slipped(node, *tally_.rule, step, interval);
  }
  /// For a periodic message that is early or late. See ClockWatch.
  [[gnu::cold]] void fail_out_of_turn(const Node& node, const Step& step, Duration interval,
                                      std::string_view message);

  /// A breach that is not certain yet.
  [[nodiscard, gnu::cold]] Finding breach(const Place& place, Words words) const;

 private:
  [[gnu::noinline, gnu::cold]] void fail_lazily(const Place& place, auto words) {
    if (!world_.ledger.recount(tally_, place.subject.address, place.frame)) fail(place, words());
  }

  World& world_;
  Tally& tally_;
};

/// A rule family's own state for each node or link. A reference lasts until a new key is used.
template <class Key, class State>
class Per {
 public:
  State& operator[](const Key& key) {
    if (key.index >= size_) [[unlikely]]
      states_.resize(size_ = key.index + 1);
    return states_[key.index];
  }

  /// Prefetches for the keys that follow this one, with these lists of their state.
  [[gnu::always_inline]] void look_past(const Key& key, auto... lists) const {
    if (key.index + 2 >= size_) return;
    prefetch(states_[key.index + 2]);
    (prefetch_items(states_[key.index + 1].*lists), ...);
  }

 private:
  std::vector<State> states_;
  std::size_t size_ = 0;  // of the above, which would take a division
};

/// Related rules with their state. A family subscribes to World::events in its constructor.
class RuleFamily {
 public:
  explicit RuleFamily(World& capture) : world(capture) {}
  virtual ~RuleFamily() = default;
  RuleFamily(const RuleFamily&) = delete;
  RuleFamily& operator=(const RuleFamily&) = delete;

 protected:
  World& world;
  const Settings& settings = world.settings;
  const Tolerance& tolerance = settings.tolerance;
};

using FamilyPointer = std::unique_ptr<RuleFamily>;

}  // namespace msnip::conformance
