// Whether a router gives way to one with a lower address.

#include <algorithm>

#include "conformance/membership/rules.hpp"
#include "conformance/membership/tracker.hpp"

namespace msnip::conformance::membership {
namespace {

constexpr Rule query_election{
    "query.election",
    Severity::warning,
    "General Queries from a router that lost the election",
    "A router keeps sending General Queries after those of a lower address, or takes over before "
    "the querier has been silent for RV intervals. Every router starts as querier, so one early "
    "start is taken for a restart. IGMPv1 has no election, and a switch without an address takes "
    "no part in it.",
    {.rfc2236 = "3", .rfc3376 = "6.6.2", .rfc2710 = "4", .rfc3810 = "7.6.2"},
    revisions::all,
    true};

constexpr Rule query_non_querier{
    "query.non-querier",
    Severity::warning,
    "Specific Queries from a router that lost the election",
    "A router that has given way to another starts Queries for a group or its sources, which is "
    "the querier's task alone. It may finish those that it had begun.",
    {.rfc2236 = "3", .rfc3376 = "6.6.2 and 6.6.3", .rfc2710 = "4", .rfc3810 = "7.6.2 and 7.6.3"},
    revisions::all,
    true};

/// Whether the sender of a Query wins the election against `router`.
bool outranks(const Asked& asked, const Node& router) {
  return asked.binding && asked.version != Version::igmpv1 &&
         asked.sender->address < router.address && asked.sender->device != router.device;
}

class ElectionRules : Follower {
 public:
  explicit ElectionRules(World& capture) : Follower(capture) {
    tracker.query.connect<&ElectionRules::on_query>(this);
    world.ending.connect<&ElectionRules::on_ending>(this);
  }

 private:
  struct Candidate {
    Time since = never;  // the better Queries up to then are not held against it
    unsigned defied = 0;
    std::optional<Duration> patience;  // before its last early start
  };

  void on_query(const QuerySeen& seen) {
    if (!seen.valid() || seen.copy || seen.asked.version == Version::igmpv1) return;
    const auto& rounds = seen.lan.general;
    const auto better = std::find_if(rounds.rbegin(), rounds.rend(), [&](const Asked& asked) {
      return outranks(asked, seen.sender) && asked.time + world.reaction <= world.now();
    });
    const bool lost =
        better != rounds.rend() && world.now() - better->time < patience(seen, *better);
    if (!seen.general) return lost ? judge_specific(seen, *better) : non_querier_.met(seen.sender);

    Candidate& candidate = candidates_[seen.sender];
    const bool goes_on =
        world.now() - seen.querier.last_general <= tracker.stretched(seen.querier.timers.interval);
    if (!lost || !goes_on) {
      candidate.since = world.now();
      candidate.defied = 0;
    }
    if (lost) return goes_on ? judge_defiance(seen, *better) : judge_start(seen, *better);
    if (better != rounds.rend() && !goes_on) election_.met(seen.sender);
  }

  /// The least time for which a router keeps quiet. Before IGMPv3 and MLDv2 it goes by its own
  /// timers.
  [[nodiscard]] Duration patience(const QuerySeen& seen, const Asked& better) {
    const Querier& winner = tracker.queriers[*better.sender];
    Duration wait = winner.timers.robustness * winner.timers.interval;
    if (!winner.states_interval || seen.asked.version != Version::igmpv3) {
      wait = std::min(wait, 2 * std::min(winner.timers.interval, seen.querier.timers.interval));
      wait -= wait / 8;  // an inferred interval may have run late
    }
    return wait - tolerance.of(wait);
  }

  void judge_defiance(const QuerySeen& seen, const Asked& better) {
    Candidate& candidate = candidates_[seen.sender];
    if (better.time <= candidate.since) return;
    candidate.since = better.time;
    const bool lost_them = ++candidate.defied < std::max(seen.lan.timers.robustness, 2U);
    suspect(election_, seen, better, "keeps sending General Queries",
            lost_them ? Plea::assuming(assume::lost_by_device, 1) : Plea{});
  }

  void judge_start(const QuerySeen& seen, const Asked& better) {
    const Querier& winner = tracker.queriers[*better.sender];
    if (seen.sender.device->up_since > better.time) return;
    if (!winner.interval_known()) return election_.out_of_sight(seen.sender);
    // A restart does not wait for the querier to miss its turn, nor come twice at the same point.
    const Duration waited = world.now() - better.time;
    const auto before = std::exchange(candidates_[seen.sender].patience, waited);
    const bool timed = waited > tracker.stretched(winner.timers.interval) ||
                       (before && abs(*before - waited) <= tolerance.of(waited));
    suspect(election_, seen, better, "takes over early",
            Plea::assuming(assume::restart, timed ? Plea::far_fetched : 1));
  }

  void judge_specific(const QuerySeen& seen, const Asked& better) {
    const Querier& router = seen.querier;
    const Time up = std::max(router.last_general, seen.sender.device->up_since);
    const Duration to_finish = world.reaction + tracker.stretched(router.timers.last_member());
    const auto heard = std::ranges::count_if(seen.lan.general, [&](const Asked& asked) {
      return outranks(asked, seen.sender) && asked.time > up &&
             world.now() - asked.time > to_finish;
    });
    if (heard == 0) return non_querier_.out_of_sight(seen.sender);
    // If it had missed them, it would still be sending General Queries.
    const bool missed =
        std::cmp_less(heard, seen.lan.timers.robustness) &&
        world.now() - router.last_general <= tracker.stretched(router.timers.interval);
    suspect(non_querier_, seen, better, fmt::format("asks about {}", seen.query.group),
            missed ? Plea::assuming(assume::lost_by_device, 1) : Plea{});
  }

  void suspect(Check& check, const QuerySeen& seen, const Asked& better, std::string_view deed,
               Plea plea) {
    const Address& winner = better.sender->address;
    check.suspect(
        at(seen),
        Words{
            fmt::format("no Query while {} is querier", winner),
            fmt::format("one {} after that router's", seconds_text(world.now() - better.time)),
            fmt::format("The router {}, although {} has the lower address and queried in frame {}.",
                        deed, winner, better.frame)},
        {.span = {better.time, world.now()}, .needs = {one_link()}, .plea = [plea] {
           return plea;
         }});
  }

  /// A router that let its turn pass for a better one has kept the rule.
  void on_ending() {
    tracker.lans.for_each([&](const Lan& lan) {
      if (lan.general.empty()) return;
      const Asked& last = lan.general.back();
      for (const Querier* router : lan.queriers) {
        if (router->last_general != never && outranks(last, router->node) &&
            last.time - router->last_general > tracker.stretched(router->timers.interval)) {
          election_.met(router->node);
        }
      }
    });
  }

  Per<Node, Candidate> candidates_;
  Check election_{world, query_election};
  Check non_querier_{world, query_non_querier};
};

}  // namespace

void add_election_rules(World& world) { world.part<ElectionRules>(); }

}  // namespace msnip::conformance::membership
