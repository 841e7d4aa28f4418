// Who queries a DWR domain, and when.

#include <algorithm>

#include "conformance/dwr/rules.hpp"
#include "conformance/dwr/tracker.hpp"
#include "conformance/timing/periodic.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule dwr_election{
    "dwr.election",
    Severity::warning,
    "Queries from a router that lost the election",
    "A border router goes on querying after a better one was heard, or steps in for a silent "
    "querier before interval x RV + response time have passed. Every border router starts as "
    "querier, so one that begins while the querier keeps its schedule is not at fault until it "
    "has heard a better Query. Links count as one domain once a datagram has shown on both.",
    {.dwr_05 = "6.1"},
    revisions::dwr,
    true};

constexpr Rule dwr_query_interval{
    "dwr.query-interval",
    Severity::warning,
    "General Queries off their interval",
    "A general Query is late or missing, or two in a row are off the interval that they state. "
    "One early Query, or one after the sender was given up, is taken for a restart, and a gap in "
    "which a better router queried is not judged. The interval of dwr-00 is inferred unless it is "
    "given.",
    {.dwr_05 = "6.2"},
    revisions::dwr,
    true};

constexpr Rule dwr_leave_query{
    "dwr.leave-query",
    Severity::warning,
    "Non-authoritative Leave not checked",
    "The querier does not follow a non-authoritative Leave with RV Queries for its groups, a fast "
    "response time apart, although no Report came. A group with the I bit is exempt, and so is a "
    "querier that is replaced, restarts or is never heard again.",
    {.dwr_05 = "6.3"},
    revisions::dwr,
    true};

class DwrQuerierRules : DwrRules {
 public:
  explicit DwrQuerierRules(World& capture) : DwrRules(capture) {
    domains.query.connect<&DwrQuerierRules::on_query>(this);
    domains.report.connect<&DwrQuerierRules::end_doubts>(this);
    domains.leave.connect<&DwrQuerierRules::on_leave>(this);
  }

 private:
  /// A group that the querier has to ask about. Its timer is the deadline of the next Query.
  struct Doubt {
    DwrRouter* querier = nullptr;
    FrameNumber frame = 0;
    Time time;
    unsigned queries = 0;
  };
  struct Doubts {
    dwr::GroupMap<Doubt> groups;
    Footprint footprint;
  };

  void on_query(const DwrSeen& seen) {
    judge_election(seen);
    if (seen.periodic) judge_interval(seen);
    if (!seen.content.general()) count_query(seen);
  }

  void judge_election(const DwrSeen& seen) {
    const DwrRouter* querier = seen.domain.querier(world.now());
    if (querier == nullptr || querier == &seen.router || seen.border.rank < querier->border->rank) {
      if (seen.domain.borders.size() > (seen.router.border ? 1 : 0))
        election_.met(*seen.router.node);
      return;
    }
    const DwrBorder& better = *querier->border;
    if (world.now() >= given_up(better)) return election_.met(*seen.router.node);
    if (!seen.domain.watched_since(better.last_query))
      return election_.out_of_sight(*seen.router.node);

    const Duration silence = world.now() - better.last_general;
    const Duration interval = better.timers.query_interval;
    const bool steps_in = seen.periodic && seen.border.run_since == world.now() &&
                          better.interval_known && better.last_general != never &&
                          silence > interval + tolerance.of(interval) &&
                          seen.border.general_before < better.last_general;
    if (steps_in) {
      return election_.broken(at(seen), [&] {
        return Words{fmt::format("no Query for {}", seconds_text(better.timers.other_querier())),
                     fmt::format("one after {}", seconds_text(silence)),
                     fmt::format("The router took over before {} could be given up as querier, "
                                 "unless it had just started.",
                                 better.rank.address)};
      });
    }
    if (!must_have_heard(seen, better)) return election_.out_of_sight(*seen.router.node);
    election_.broken(at(seen), [&] {
      return Words{
          fmt::format("no Query while {} is querier", better.rank.address),
          fmt::format("one {} after that router's", seconds_text(world.now() - better.last_query)),
          fmt::format("The router keeps querying, although {} has a better priority, or "
                      "the same and a lower address.",
                      better.rank.address)};
    });
  }

  /// The first time at which a correct router might take over. It may or may not let group Queries
  /// restart its timer.
  [[nodiscard]] Time given_up(const DwrBorder& querier) const {
    dwr::Timers timers = querier.timers;
    // All that is certain of an unknown interval is that it exceeds the response time.
    if (!querier.interval_known) {
      timers.query_interval =
          querier.last_general != never ? timers.response : timers.fast_response;
    }
    Time first = querier.last_query + timers.record() + timers.fast_response;
    if (querier.last_general != never) {
      const Time by_general = querier.last_general + timers.other_querier();
      first = querier.last_query == querier.last_general ? by_general : std::min(first, by_general);
    }
    return first - tolerance.of(timers.other_querier());
  }

  /// Whether the sender was up when a better Query came, and has had the time to act on it.
  [[nodiscard]] bool must_have_heard(const DwrSeen& seen, const DwrBorder& better) const {
    if (!seen.router.border) return false;
    // Only a general Query shows a restart, and group Queries that were begun may be finished.
    const bool all = seen.content.general();
    const Time up = seen.periodic ? seen.border.run_since
                                  : std::max(seen.border.last_general, seen.router.first_heard);
    const Duration grace = margins.reaction + (all ? Duration{} : seen.border.timers.last_member());
    return std::ranges::any_of(
        std::array{better.last_query, better.last_general, better.general_before},
        [&](Time query) { return up + margins.crossing < query && query + grace < world.now(); });
  }

  void judge_interval(const DwrSeen& seen) {
    const QueryGap gap = seen.border.gap;
    const Node& router = *seen.router.node;
    if (gap == QueryGap::yielded) return;
    if (gap == QueryGap::unknown) return interval_.out_of_sight(router);
    const DwrBorder& before = *seen.router.border;
    const bool again = before.gap == QueryGap::early || before.gap == QueryGap::late ||
                       before.gap == QueryGap::lapsed;
    using enum Step::Kind;
    const Step step{.kind = gap == QueryGap::regular ? periodic
                            : gap == QueryGap::early ? early
                                                     : late,
                    .beat = {world.now(), seen.packet.frame},
                    .gap = world.now() - before.last_general,
                    .strays_on = again};
    interval_.judge(router, step, before.timers.query_interval,
                    again || gap == QueryGap::late ? Plea{} : Plea::assuming(assume::restart));
  }

  void on_leave(const DwrSeen& seen) {
    if (seen.is(DwrType::leave)) return end_doubts(seen);
    DwrDomain& domain = seen.domain;
    const Time now = world.now();
    DwrRouter* querier = domain.querier(now);
    if (querier == nullptr) return;

    Doubts& doubts = doubts_[domain];
    for (const dwr::Entry& entry : seen.content.entries) {
      // The querier may be at it already, or get a Report that crossed the Leave.
      const bool moot = domain.restricted.overlap(entry.groups) != nullptr ||
                        doubts.groups.overlap(entry.groups) != nullptr ||
                        domain.membership.reported(entry.groups) >= now - margins.crossing;
      if (moot || entry.caveats.ignore) continue;
      doubts.groups.set(entry.groups, now + margins.reaction, {querier, seen.packet.frame, now});
    }
    doubts.footprint.update(world, doubts.groups.size());
    review_at(now + margins.reaction, domain);
  }

  void count_query(const DwrSeen& seen) {
    auto& doubts = doubts_[seen.domain].groups;
    if (doubts.size() == 0) return;
    const dwr::Timers& timers = seen.border.timers;
    const Time next = world.now() + timers.fast_response + margins.reaction;
    for (const dwr::Entry& entry : seen.content.entries) {
      // The draft does not say how to ask about a block, so any Query into it will do.
      const Doubt* found = doubts.find(entry.groups);
      if (found == nullptr || found->queries + 1 >= timers.robustness) {
        if (doubts.erase_overlaps(entry.groups)) leave_query_.met(*seen.router.node);
        continue;
      }
      Doubt doubt = *found;
      ++doubt.queries;
      doubts.set(entry.groups, next, doubt);
    }
    review_at(next, seen.domain);
  }

  void end_doubts(const DwrSeen& seen) {
    auto& doubts = doubts_[seen.domain].groups;
    for (const dwr::Entry& entry : seen.content.entries) {
      const Doubt* doubt = doubts.overlap(entry.groups);
      if (doubt != nullptr && doubt->queries > 0) leave_query_.met(*doubt->querier->node);
      doubts.erase_overlaps(entry.groups);
    }
  }

  void review_at(Time when, DwrDomain& domain) {
    world.timers.at(when, [this, &domain] { review(domain); });
  }

  void review(DwrDomain& domain) {
    Doubts& doubts = doubts_[domain];
    FrameNumber blamed = 0;
    while (const auto due = doubts.groups.take_due(world.now())) {
      const auto& [groups, doubt] = *due;
      if (domain.querier(world.now()) != doubt.querier ||
          std::exchange(blamed, doubt.frame) == doubt.frame) {
        continue;
      }
      const dwr::Timers& timers = doubt.querier->border->timers;
      leave_query_.suspect(
          {*doubt.querier->node, doubt.frame, doubt.time, {}, groups.address()},
          Words{fmt::format("{} for the group", counted(timers.robustness, "Query transmission")),
                std::to_string(doubt.queries),
                fmt::format("The querier did not check a non-authoritative Leave of {} {}.",
                            groups_text(groups),
                            doubt.queries == 0 ? "at all, so the group lingers"
                                               : "often enough, so one loss can cut members off")},
          left_undone(*doubt.querier, domain, doubt.time, timers.other_querier()));
    }
    doubts.footprint.update(world, doubts.groups.size());
  }

  Per<DwrDomain, Doubts> doubts_;
  Check election_{world, dwr_election};
  IntervalCheck interval_{world, dwr_query_interval, "general Query"};
  Check leave_query_{world, dwr_leave_query};
};

}  // namespace

void add_dwr_querier_rules(World& world) { world.part<DwrQuerierRules>(); }

}  // namespace msnip::conformance
