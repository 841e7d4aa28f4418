#pragma once

#include "conformance/rules/dwr_domain.hpp"

namespace msnip::conformance {

/// DWR is routed, so its rules hear of a datagram once, however many links show it.
struct DwrEvents {
  /// Every message, even one that is broken or has no stamp.
  Signal<const Seen> content;
  Signal<const DwrSeen> query;
  Signal<const DwrSeen> report;
  Signal<const DwrSeen> leave;  ///< of either kind
};

class DwrFamily : public RuleFamily {
 public:
  using RuleFamily::RuleFamily;

 protected:
  /// For something that a router failed to do. One that has fallen silent or restarted owes
  /// nothing, so the breach counts only once the router is heard again, within `patience`.
  void fail_if_heard(Check& check, DwrRouter& router, Duration patience, const Place& place,
                     Words words) {
    check.undecided();
    if (router.suspicions.size() == Finding::max_frames) return;
    router.suspicions.push_back(
        {&check, world.now() + patience, check.breach(place, std::move(words))});
  }

  /// Whether the sender's own Report of these groups stands, so that they call for no unsolicited
  /// one. A router may repeat an unsolicited Report to outlast loss.
  [[nodiscard]] bool is_old_news(const DwrSeen& seen, const Prefix& groups) const {
    const DwrClaim* claim = seen.domain.claims.find(groups);
    const Duration repeats = seen.domain.election.timers().robustness * margins.reaction;
    return claim != nullptr && claim->by == &seen.router && !claim->shared &&
           seen.domain.watched_since(claim->time) && claim->time + repeats < world.now();
  }

  static Place about(const DwrSeen& seen, const Prefix& groups) {
    Place place = at(seen);
    place.group = groups.address();
    return place;
  }

  const DwrMargins margins{world};
};

constexpr Rule::Sections dwr_sections(std::string_view sections) { return {.dwr_05 = sections}; }

/// Whether a DWR message breaks in its data, which is for dwr.item, or else for msg.length.
bool in_dwr_item(const Fault& fault);

// Each of these makes the rule family in the file of its name.
FamilyPointer dwr_content_rules(World& world, DwrEvents& events);
FamilyPointer dwr_querier_rules(World& world, DwrEvents& events);
FamilyPointer dwr_reply_rules(World& world, DwrEvents& events);
FamilyPointer dwr_unicast_rules(World& world, DwrEvents& events);

}  // namespace msnip::conformance
