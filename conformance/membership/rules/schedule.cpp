// Whether General Queries come, and when.

#include <algorithm>

#include "conformance/membership/rules.hpp"
#include "conformance/membership/tracker.hpp"

namespace msnip::conformance::membership {
namespace {

constexpr Rule query_interval{
    "query.interval",
    Severity::warning,
    "General Queries off their interval",
    "The steady period of General Queries is not the one that they state, by which other routers "
    "set their timers. Where none is stated, they keep coming sooner than their own response time. "
    "Queries may come early at start-up, after a take-over and after a leave, and timers may be "
    "off by an eighth.",
    {.rfc2236 = "8.3", .rfc3376 = "4.1.7 and 8.2", .rfc2710 = "7.3", .rfc3810 = "5.1.9 and 9.2"},
    revisions::all,
    true};

constexpr Rule query_absent{
    "query.absent",
    Severity::warning,
    "No querier",
    "A link has members of a group whose scope is wider than the link, and no General Query for a "
    "membership interval. Routers and snooping switches then forget the members. The subject is "
    "the last querier, or else a member.",
    {.rfc1112 = "appendix I",
     .rfc2236 = "3 and 8.4",
     .rfc3376 = "6.1 and 8.4",
     .rfc2710 = "4 and 7.4",
     .rfc3810 = "7.1 and 9.4"},
    revisions::all,
    true};

class ScheduleRules : Follower {
 public:
  explicit ScheduleRules(World& capture) : Follower(capture) {
    tracker.query.connect<&ScheduleRules::on_query>(this);
    tracker.claim.connect<&ScheduleRules::on_claim>(this);
  }

 private:
  /// Gaps in a row that are alike, and not what they should be.
  struct Stray {
    Duration gap{};
    unsigned count = 0;
  };
  struct Watch {
    const Lan& lan;
    std::optional<Place> member;  // the last to join
    Time alarm = Time::max();
    Time blamed = never;  // the start of the last silence that was
  };

  void on_query(const QuerySeen& seen) {
    if (!seen.general || seen.copy) return;
    if (seen.lan.members > 0 && world.now() - quiet_since(seen.lan) <= seen.lan.lifetime) {
      absent_.met(seen.sender);
    }
    if (seen.querier.last_general != never && seen.message.intact()) judge_interval(seen);
    // By then the Tracker has taken the timers of this Query.
    set_alarm(watch_of(seen.link), world.now());
  }

  void judge_interval(const QuerySeen& seen) {
    constexpr unsigned longest_startup = 5;
    const Querier& querier = seen.querier;
    const Duration gap = world.now() - querier.last_general;
    const Duration stated = seen.query.interval();
    const bool states = stated != Duration{};
    Stray& stray = strays_[seen.sender];
    const Stray before = std::exchange(stray, {});
    if (states ? tracker.alike(gap, stated) : gap + tolerance.minimum >= seen.asked.response) {
      return interval_.met(seen.sender);
    }
    if (has_reason(seen, gap) || (states && stated != querier.timers.interval)) return;
    stray = {gap, tracker.alike(gap, before.gap) ? before.count + 1 : 1};
    const bool like_startup = !states || tracker.alike(4 * gap, stated);
    const unsigned steady = std::max(gap < stated ? querier.timers.robustness : 0, 2U);
    if (stray.count < std::max(steady, like_startup ? longest_startup : 0)) return;

    const bool like_loss =
        states && gap > stated && tracker.alike(gap, (gap + stated / 2) / stated * stated);
    interval_.suspect(
        at(seen),
        Words{states ? fmt::format("a General Query every {}, as it states", seconds_text(stated))
                     : "more than the response time of " + seconds_text(seen.asked.response),
              "one every " + seconds_text(gap),
              states ? "The querier does not keep the interval that it states, so other routers "
                       "time it and the members by the wrong one."
                     : "The querier asks again before the time to answer is over."},
        {.span = {querier.last_general, world.now()},
         .needs = {watched(seen.lan.sight)},
         .plea = [like_loss, count = stray.count] {
           return like_loss ? Plea::assuming(missed_by_capture, count - 1) : Plea{};
         }});
  }

  /// Whether the querier had given way to another, or follows up a leave.
  [[nodiscard]] bool has_reason(const QuerySeen& seen, Duration gap) const {
    const Lan& lan = seen.lan;
    const bool early = gap < seen.querier.timers.interval;
    if (early && world.now() - lan.last_leave <= tracker.stretched(lan.timers.last_member()))
      return true;
    return std::ranges::any_of(lan.general, [&](const Asked& asked) {
      const Address& rival = asked.sender->address;
      return asked.time >= seen.querier.last_general && !rival.is_unspecified() &&
             (rival < seen.sender.address || seen.sender.address.is_unspecified());
    });
  }

  void on_claim(const Claim& claim) {
    if (!claim.alters() || !claim.after.is_member() || !claim.before.group.routed) return;
    Watch& watch = watch_of(claim.seen.link);
    watch.member = claim.place();
    set_alarm(watch, std::max(world.now(), quiet_since(watch.lan) + watch.lan.lifetime));
  }

  Watch& watch_of(const Link& link) {
    return watches_.try_emplace(link.index, Watch{tracker.lans[link]}).first->second;
  }

  static Time quiet_since(const Lan& lan) { return std::max(lan.sight.since, lan.rounds.last); }

  void set_alarm(Watch& watch, Time when) {
    if (when >= watch.alarm) return;
    watch.alarm = when;
    world.timers.at(when, [this, &watch] {
      if (world.now() < watch.alarm) return;
      watch.alarm = Time::max();
      const Time due = quiet_since(watch.lan) + watch.lan.lifetime;
      world.now() < due ? set_alarm(watch, due) : judge_silence(watch);
    });
  }

  void judge_silence(Watch& watch) {
    Lan& lan = tracker.lans[watch.lan.link];
    const Time since = quiet_since(lan);
    if (lan.members == 0 || !watch.member || std::exchange(watch.blamed, since) == since) return;
    Place place = *watch.member;
    Grounds grounds{.span = {since, world.now()}, .needs = {watched(lan.sight)}};
    std::string_view who = "The link has members, and no querier.";
    if (!lan.general.empty()) {
      const Asked& last = lan.general.back();
      place = {*last.sender, last.frame, last.time, {}, {}, rfc_of(last.version, lan.link.family)};
      who = "The querier falls silent while the link has members, and no other takes over.";
      if (const Querier& querier = tracker.queriers[*last.sender]; !querier.interval_known()) {
        // Its next Query would show that this is only a long interval.
        grounds.needs.push_back(next(lan.rounds, 1h));
        grounds.plea = [&querier, since] {
          return querier.last_general > since ? Plea::out_of_sight() : Plea{};
        };
      }
    }
    absent_.suspect(
        place,
        Words{"a General Query every " + seconds_text(lan.timers.interval),
              "none for more than " + seconds_text(world.now() - since),
              fmt::format("{} Routers and snooping switches forget a member {} after its last "
                          "Report, and its stream stops.",
                          who, seconds_text(lan.timers.membership()))},
        std::move(grounds));
  }

  Per<Node, Stray> strays_;
  std::map<std::size_t, Watch> watches_;  // by link
  Check interval_{world, query_interval};
  Check absent_{world, query_absent};
};

}  // namespace

void add_schedule_rules(World& world) { world.part<ScheduleRules>(); }

}  // namespace msnip::conformance::membership
