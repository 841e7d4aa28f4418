// What a router's Reports name, and how they are repeated.

#include "conformance/msnip/cases/router_trial.hpp"

namespace msnip::active {
namespace {

void expect_spacing(RouterTrial& t, const std::vector<RouterTrial::Sighting>& copies) {
  const Duration interval = *t.plan.report_interval;
  const Duration slack = t.plan.settings.tolerance.of(interval);
  if (t.speaks(revisions::genid_layout)) {
    const Duration span = copies.back().time - copies.front().time;
    if (span <= interval + slack) return;
    fail(fmt::format("the copies took {}, not {}", seconds_text(span), seconds_text(interval)));
  }
  for (std::size_t i = 1; i < copies.size(); ++i) {
    const Duration gap = copies[i].time - copies[i - 1].time;
    if (abs(gap - interval) <= slack) continue;
    fail(fmt::format("copies came {} apart, not {}", seconds_text(gap), seconds_text(interval)));
  }
}

// The robustness and the interval are configuration, so only those that the user gave are held to.
Script expect_repeats(RouterTrial& t, RecordType type) {
  co_await t.outlast_repeats(type, t.group());
  const auto copies = t.sightings(type, t.group());
  const auto count = fmt::format("{} came {}", record_name(type), counted(copies.size(), "time"));
  const auto robustness = t.plan.settings.robustness;
  if (robustness && copies.size() != *robustness) {
    fail(fmt::format("{}, and the robustness is {}", count, *robustness));
  }
  if (!robustness && copies.size() == 1) {
    give_up(count + ", which only a robustness of 1 explains; give --robustness");
  }
  if (t.plan.report_interval) expect_spacing(t, copies);
  t.saw(fmt::format("{} in {}", count, seconds_text(copies.back().time - copies.front().time)));
}

Script transmit_repeats(RouterTrial& t) {
  co_await t.given_transmit();
  co_await expect_repeats(t, RecordType::transmit);
}

Script given_hold_said(RouterTrial& t) {
  co_await t.given_transmit();
  t.leave(t.group());
  co_await provided(t.expect_hold(t.group()));
}

Script hold_repeats(RouterTrial& t) {
  co_await given_hold_said(t);
  co_await expect_repeats(t, RecordType::hold);
}

// The other way round cannot be shown: a leave takes longer to confirm than the repeats last.
Script cancelled_repeats(RouterTrial& t) {
  co_await given_hold_said(t);
  t.join(t.group());
  co_await provided(t.expect_transmit(t.group()));
  co_await t.outlast_repeats(RecordType::transmit, t.group());
  const auto transmits = t.sightings(RecordType::transmit, t.group());
  const auto holds = t.sightings(RecordType::hold, t.group());
  if (!holds.empty() && holds.back().time > transmits.front().time) {
    fail(fmt::format("the HOLD of {} was repeated after the TRANSMIT", t.group()));
  }
  if (1 + holds.size() >= transmits.size()) give_up("no repeat was pending when the join came");
  t.saw("no HOLD after it");
}

Script holdtime_echo(RouterTrial& t) {
  constexpr Duration both_bytes = 301s;
  co_await t.given_receiver();
  const Time sent = t.now();
  t.solicit(both_bytes);
  co_await provided(t.expect_transmit(t.group()));
  t.expect_holdtime(both_bytes - (t.now() - sent), both_bytes);
}

Script holdtime_countdown(RouterTrial& t) {
  const Time ends = t.now() + RouterTrial::usual_holdtime;
  t.solicit();
  co_await t.pause(4 * t.patience());
  const Time joined = t.now();
  t.join(t.group());
  co_await provided(t.expect_transmit(t.group()));
  t.expect_holdtime(ends - t.now(), ends - joined + t.plan.settings.tolerance.reaction);
}

// The announcements show that the router has room for the groups, before its answer is judged.
Script many_groups(RouterTrial& t) {
  constexpr std::size_t count = Report::max_records + 45;
  co_await t.given_tracking();
  t.join(t.groups(count));
  co_await provided(t.expect_transmits(count));
  t.solicit(RouterTrial::short_holdtime);
  co_await t.outlast(t.now(), RouterTrial::short_holdtime);
  t.solicit();
  co_await t.expect_transmits(count);
}

Script other_source(RouterTrial& t) {
  co_await t.given_tracking();
  t.join(Channel{t.plan.links[0].first_borrowed, t.group(1)});
  co_await t.settle();
  t.expect_no(RecordType::transmit, t.group(1));
  t.join(t.group());
  co_await provided(t.expect_transmit(t.group()));
}

Script second_receiver(RouterTrial& t) {
  co_await t.given_transmit();
  t.join(t.group(), 1);
  co_await t.settle();
  t.leave(t.group(), 0);
  co_await t.outlast_leave();
  t.expect_no(RecordType::hold, t.group());
  t.leave(t.group(), 1);
  co_await provided(t.expect_hold(t.group()));
}

}  // namespace

std::vector<Case> router_report_cases() {
  constexpr Rule::Sections reports{.magma_06 = "5.2", .idmr_01 = "5.2"};
  constexpr Rule::Sections answer{.magma_06 = "5.1", .idmr_01 = "5.1"};
  constexpr Rule::Sections holdtime{.magma_06 = "8.2"};
  return {
      {"router.report.transmit-repeats", reports, "A join for a tracked source",
       "As many TRANSMITs as the robustness, at the report interval", transmit_repeats},
      {"router.report.hold-repeats", reports, "The only receiver of a tracked source leaves",
       "As many HOLDs as the robustness, at the report interval", hold_repeats},
      {"router.report.cancel", reports, "A join right after the first HOLD",
       "TRANSMIT, and no further HOLD", cancelled_repeats},
      {"router.report.holdtime", holdtime, "A join, then an HIS with a holdtime of 301 s",
       "An answer with that holdtime", holdtime_echo, revisions::holdtime_layout},
      {"router.report.countdown", holdtime, "An HIS, and some seconds later a join",
       "A Report with what is left of the holdtime", holdtime_countdown,
       revisions::holdtime_layout},
      {.id = "router.report.many-groups",
       .sections = answer,
       .stimulus = "An HIS from a source with 300 groups",
       .expected = "TRANSMIT of them all, in several Reports",
       .script = many_groups,
       .kind = Case::Kind::stress},
      {"router.report.other-source", reports, "A join for another source, then one for this source",
       "TRANSMIT of the second group only", other_source},
      {"router.report.second-receiver", reports, "Two receivers leave, one after the other",
       "HOLD only after the second", second_receiver},
  };
}

}  // namespace msnip::active
