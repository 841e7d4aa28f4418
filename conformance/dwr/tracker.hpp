#pragma once

#include <deque>
#include <set>

#include "conformance/dwr/domain.hpp"

namespace msnip::conformance {

/// Sorts DWR messages into domains. DWR is routed, so rules hear of a datagram once, however many
/// links show it.
class Domains : Part {
 public:
  explicit Domains(World& capture);

  Signal<const Seen> any_message;  ///< even one that is broken or has no stamp
  // Rules hear of these before they are taken in.
  Signal<const DwrSeen> query;
  Signal<const DwrSeen> report;
  Signal<const DwrSeen> leave;  ///< of either kind

 private:
  /// Links are one domain once a datagram has shown on both. Until then they are strangers.
  struct Territory {
    DwrDomain domain;
    Territory* part_of = nullptr;
    Footprint footprint;
  };
  /// Where a datagram has shown, and with which TTL.
  struct Passage {
    const Link* first;
    std::set<std::pair<const Link*, std::uint8_t>> all;
  };

  void on_message(const Seen& any);
  const Link* origin_of_copy(const Seen& seen);
  void take(const Seen& seen, const Dwr& header, DwrDomain& domain);
  Territory*& slot(const Link& link, const Dwr& header);
  Territory& territory(const Link& link, const Dwr& header);
  void unite(Territory& first, Territory*& second);
  void on_census(Census& census);

  const Duration copy_window_ = DwrMargins(world).crossing + tolerance.minimum;
  TimedMap<std::tuple<std::size_t, Address, Address>, std::unique_ptr<Passage>> recent_;
  std::deque<Territory> territories_;
  Per<Link, std::array<Territory*, 2>> by_link_;
};

/// A family of DWR rules.
class DwrRules : protected Part {
 public:
  using Part::Part;

 protected:
  /// For something that a router failed to do between `since` and now.
  Grounds left_undone(DwrRouter& router, const DwrDomain& domain, Time since,
                      Duration patience) const {
    return {.span = {since, world.now()},
            .excess = world.reaction,
            .needs = {watched(domain.sight), alive(*router.node, router.life, patience)}};
  }

  /// Whether the sender's own Report of these groups stands, so that they call for no unsolicited
  /// one. A router may repeat an unsolicited Report to outlast loss.
  [[nodiscard]] bool is_old_news(const DwrSeen& seen, const Prefix& groups) const {
    const DwrClaim* claim = seen.domain.claims.find(groups);
    const Duration repeats = seen.domain.election.timers().robustness * margins.reaction;
    return claim != nullptr && claim->by == &seen.router && !claim->shared &&
           seen.domain.watched_since(claim->time) && claim->time + repeats < world.now();
  }

  Domains& domains = world.part<Domains>();
  const DwrMargins margins{world};
};

}  // namespace msnip::conformance
