// Whether the querier asks who is left when a member gives something up.

#include <algorithm>

#include "conformance/membership/rules.hpp"
#include "conformance/membership/tracker.hpp"
#include "src/model/acceptance.hpp"

namespace msnip::conformance::membership {
namespace {

constexpr Rule query_after_leave{
    "query.after-leave",
    Severity::warning,
    "Leave not followed by its Queries",
    "A member leaves a group or blocks a source, and the querier does not ask about just that, or "
    "sends all its Queries at once. The stream then runs on, or other members lose it. The number "
    "of Queries is configuration. None is due for a link-local group, for every source of an SSM "
    "group, or where an older member makes the querier ignore the leave.",
    {.rfc2236 = "3", .rfc3376 = "6.4.2 and 6.6.3", .rfc2710 = "4", .rfc3810 = "7.4.2 and 7.6.3"},
    revisions::all,
    true};

/// What the router's table asks about, at the least: the sources that the host wanted and gives up,
/// and the unspecified address for the whole group.
std::set<Address> given_up(const Claim& claim) {
  const SourceFilter& before = claim.before.filter;
  if (before.excludes && !claim.after.excludes) return {claim.before.group.address.masked(0)};
  std::set<Address> sources;
  for (const Address& source : claim.after.excludes ? claim.after.sources : before.sources) {
    if (before.wants(source) && !claim.after.wants(source)) sources.insert(source);
  }
  return sources;
}

class LeaveRules : Follower {
 public:
  explicit LeaveRules(World& capture) : Follower(capture) {
    tracker.claim.connect<&LeaveRules::on_claim>(this);
    tracker.query.connect<&LeaveRules::on_query>(this);
  }

 private:
  /// The Queries that a leave calls for.
  struct Inquiry {
    const Querier& querier;
    Place place;
    Time member_since;
    Plea plea;
    std::set<Address> unasked;
    Address first;  // of what was given up; its Queries are counted
    unsigned leaves = 1;
    unsigned queries = 0;
    bool repeated = false;  // there were more Queries than leaves to start them
    Span asked;
    bool asked_amiss = false;
    bool answered = false;
  };

  void on_claim(const Claim& claim) {
    const auto open = inquiries_.empty() ? inquiries_.end() : inquiries_.find(&claim.before.group);
    if (open == inquiries_.end()) {
      if (claim.alters() && !claim.states() && !claim.renews) begin(claim);
      return;
    }
    Inquiry& inquiry = open->second;
    const auto wanted = [&](const Address& source) {
      return source.is_unspecified() ? claim.after.excludes : claim.after.wants(source);
    };
    std::erase_if(inquiry.unasked, wanted);
    inquiry.answered |= wanted(inquiry.first);
    inquiry.leaves += claim.states() ? 0 : 1;
  }

  void begin(const Claim& claim) {
    const Subscription& held = claim.before;
    const Group& group = held.group;
    const Lan& lan = claim.seen.lan;
    const Time now = world.now();
    if (!group.routed || lan.querier == nullptr || lan.querier->node.address.is_unspecified() ||
        lan.querier->version < claim.seen.version || claim.seen.standing != Standing::accepted ||
        may_drop(claim.seen.packet, claim.seen.message) || now <= group.answers_until ||
        now - held.spoken_for() >= lan.timers.robustness * lan.timers.interval ||
        (group.source_specific && (held.filter.excludes || claim.after.excludes))) {
      return;
    }
    std::set<Address> unasked = given_up(claim);
    if (unasked.empty()) return;
    // IGMPv1 members make a router ignore leaves, and any older ones the loss of a source.
    const Address first = *unasked.begin();
    const bool whole = first.is_unspecified();
    if (now - (whole ? group.igmpv1_report : group.older_report) <= lan.lifetime) return;

    const Querier& querier = *lan.querier;
    Place place = claim.place();
    place.subject = querier.node;
    place.document = rfc_of(querier.version, lan.link.family);
    if (!whole) place.source = first;
    world.remember(std::ssize(unasked));
    const auto size = std::ssize(unasked);
    inquiries_.emplace(&group, Inquiry{querier, place, held.spoken_for(), plea_for(claim, whole),
                                       std::move(unasked), first});
    world.timers.at(now + world.reaction + 2 * tracker.stretched(lan.timers.last_member_interval),
                    [this, &group, size] {
                      judge(inquiries_.extract(&group).mapped());
                      world.remember(-size);
                    });
  }

  [[nodiscard]] Plea plea_for(const Claim& claim, bool whole) const {
    const Lan& lan = claim.seen.lan;
    if (claim.older() && claim.before.reported <= lan.flooded_until) {
      return Plea::assuming(hidden_by_switch);
    }
    const bool possible = !whole || lan.link.family == Family::ipv4;
    const bool likely = claim.before.group.predates ||
                        lan.oldest_member < (whole ? Version::igmpv2 : Version::igmpv3);
    const bool unseen_older_member = possible && likely && !claim.before.group.source_specific &&
                                     !lan.sight.covers(world.now() - lan.lifetime);
    return unseen_older_member ? Plea::assuming(assume::earlier_state) : Plea{};
  }

  void on_query(const QuerySeen& seen) {
    const auto open = inquiries_.find(seen.group);
    if (open == inquiries_.end()) return;
    Inquiry& inquiry = open->second;
    bool counts = false;
    const auto asks = [&](const Address& source) {
      inquiry.unasked.erase(source);
      counts |= source == inquiry.first;
    };
    if (seen.query.sources.empty()) asks(seen.query.group.masked(0));
    for (const Address& source : seen.query.sources) {
      if (!source.is_unspecified()) asks(source);
    }
    inquiry.asked_amiss |= !counts;
    if (!counts || &seen.querier != &inquiry.querier) return;
    inquiry.repeated |= ++inquiry.queries > inquiry.leaves;
    inquiry.asked = {std::min(inquiry.asked.from, world.now()), world.now()};
  }

  void judge(const Inquiry& inquiry) {
    const Node& router = inquiry.querier.node;
    const Lan& lan = tracker.lans[router.link];
    const Address group = inquiry.place.group.value_or(Address{});
    if (lan.querier != &inquiry.querier) return after_leave_.out_of_sight(router);
    Grounds grounds{.span = {inquiry.member_since, inquiry.place.time + world.reaction},
                    .needs = {watched(lan.sight), alive(router, lan.lifetime)}};
    if (!inquiry.unasked.empty()) {
      const Address& source = *inquiry.unasked.begin();
      const std::string what =
          source.is_unspecified() ? group.to_string() : fmt::format("{} from {}", group, source);
      grounds.plea = [plea = inquiry.plea] { return plea; };
      return after_leave_.suspect(
          inquiry.place,
          Words{
              "a Query for " + what, inquiry.asked_amiss ? "one for something else" : "none",
              fmt::format("A member gives up {}, and the querier does not ask who still wants it. "
                          "It may have missed that, or track each member.",
                          what)},
          std::move(grounds));
    }
    if (inquiry.queries == 0) return;
    const Duration apart = inquiry.querier.timers.last_member_interval;
    const Duration took = inquiry.asked.to - inquiry.asked.from;
    if (inquiry.answered || !inquiry.repeated || took >= apart / 4) {
      return after_leave_.met(router);
    }
    after_leave_.suspect(
        inquiry.place,
        Words{fmt::format("Queries {} apart", seconds_text(apart)),
              fmt::format("{} within {}", inquiry.queries, seconds_text(took)),
              fmt::format("The Queries for {} come all at once, so one burst of loss can cut the "
                          "other members off.",
                          group)},
        std::move(grounds));
  }

  std::map<const Group*, Inquiry> inquiries_;
  Check after_leave_{world, query_after_leave};
};

}  // namespace

void add_leave_rules(World& world) { world.part<LeaveRules>(); }

}  // namespace msnip::conformance::membership
