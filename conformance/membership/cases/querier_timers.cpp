// The election of the querier, and its long timers.

#include <algorithm>

#include "conformance/membership/cases/querier_trial.hpp"
#include "src/wire/time_codes.hpp"

namespace msnip::active {
namespace {

/// What the tester's Queries state: a router that adopts them takes over after 11 s.
constexpr QueryTimers rival_timers{.interval = 5s, .response = 2s};

/// A borrowed address on one side of the device's, or else the one next to it.
Address rival_address(const QuerierTrial& t, bool lower) {
  if (!t.bench.device)
    give_up("no Query has come from its link-local address; give it with --device");
  const Address device = *t.bench.device;
  QuerierTrial::require(!device.is_unspecified(),
                        "the device has no address, and gives way to any");
  if ((t.plan.neighbor(0) < device) == lower) return t.plan.neighbor(0);
  const std::uint8_t last = device.bytes()[address_size(device.family()) - 1];
  QuerierTrial::require(lower ? last > 1 : last < 254,
                        "the device has the first or last address of its subnet; give it another");
  return address_after(device, lower ? ~std::uint64_t{} : 1);
}

Outgoing rival_query(const QuerierTrial& t, bool lower) {
  MembershipQuery query = t.query_body(t.version(), rival_timers.response);
  query.interval_code = static_cast<std::uint8_t>(query_interval_code.code(rival_timers.interval));
  return sent_from(rival_address(t, lower), t.datagram(query));
}

std::vector<QuerierTrial::Asked> general_queries(const QuerierTrial& t, Time since) {
  return t.queries_for(t.group().masked(0), since);
}

/// Waits for the device's next General Query, which is also its only sign of life.
Script await_takeover(QuerierTrial& t, Time since) {
  const Duration longest = t.plan.slow ? QueryTimers{}.other_querier() * 5 / 4 : 30s;
  const Trial::Condition taken_over = [&] { return !general_queries(t, since).empty(); };
  co_await t.until(since + longest, taken_over);
  t.bench.deposed = !taken_over();
  if (!t.bench.deposed) co_return;
  give_up(fmt::format("it did not take over in {}, and a silent device may be dead{}",
                      seconds_text(longest),
                      t.plan.slow ? "" : "; --slow waits for the default timers"));
}

/// Queries from a lower address, and gives a Query that crossed ours time to arrive.
Script depose(QuerierTrial& t) {
  t.send(rival_query(t, true));
  t.bench.deposed = true;
  co_await t.pause(t.patience());
}

Script stays_querier(QuerierTrial& t, Outgoing query) {
  const Time sent = t.now();
  t.send(std::move(query));
  co_await t.pause(t.patience());
  co_await t.given_member();
  t.send(t.leave());
  const Trial::Condition asked = [&] { return !t.queries().empty(); };
  co_await t.until(t.now() + t.patience(), asked);
  if (asked()) {
    t.saw("it still followed up a leave");
    co_return;
  }
  co_await await_takeover(t, t.now());
  fail("it followed up no leave, and sent no General Query for " + seconds_text(t.now() - sent));
}

Script higher_address_loses(QuerierTrial& t) { return stays_querier(t, rival_query(t, false)); }

Script invalid_query_loses(QuerierTrial& t) {
  return stays_querier(t, with_bad_checksum(rival_query(t, true)));
}

Script lower_address_wins(QuerierTrial& t) {
  co_await t.given_member();
  co_await depose(t);
  const Time left = t.now();
  t.send(t.leave());
  co_await t.pause(t.patience());
  if (!t.queries().empty()) {
    t.bench.deposed = false;
    fail("it followed up a leave " + t.delay_text(t.queries().front().time));
  }
  co_await await_takeover(t, left);
  t.saw("no Query after a leave, and a General Query later");
}

/// Deposes the device twice, an interval apart. `waited` is from the second time to its take-over.
Script time_takeover(QuerierTrial& t, Duration& waited) {
  co_await depose(t);
  const Time quiet = t.now();
  co_await t.pause(rival_timers.interval - t.patience());
  const Time last = t.now();
  co_await depose(t);
  co_await await_takeover(t, quiet);
  waited = general_queries(t, quiet).front().time - last;
}

Script takes_over(QuerierTrial& t) {
  // An older Query states no interval, so only a leave can show that the device gave way.
  if (!t.filters()) {
    co_await provided(lower_address_wins(t));
    co_await t.expect_querier();
    co_return;
  }
  Duration waited{};
  co_await time_takeover(t, waited);
  const Duration least = rival_timers.robustness * rival_timers.interval;
  if (waited < least - t.plan.settings.tolerance.of(least)) {
    if (waited < Duration{}) fail("it sent a General Query between two of the lower address");
    fail(
        fmt::format("it took over after {}, before {}", seconds_text(waited), seconds_text(least)));
  }
  t.saw("a General Query after " + seconds_text(waited));
  co_await t.expect_querier();
}

Script adopts_timers(QuerierTrial& t) {
  t.require(MembershipVersion::igmpv3);
  // It may add half of its own response time, which is not adopted.
  QueryTimers slowest_right = rival_timers;
  slowest_right.response = std::max(t.bench.timers.response, QueryTimers{}.response);
  Duration waited{};
  co_await time_takeover(t, waited);
  const std::string text =
      fmt::format("it took over after {}, and the stated timers give {}", seconds_text(waited),
                  seconds_text(rival_timers.other_querier()));
  if (waited > slowest_right.other_querier() * 9 / 8 + t.patience()) fail(text);
  if (waited < Duration{}) give_up("it never gave way");
  t.saw(text);
}

// Queries come early at start-up, and on some switches after a leave.
Script keeps_interval(QuerierTrial& t) {
  t.require(MembershipVersion::igmpv3);
  const Duration stated = t.bench.timers.interval;
  const Duration slack = stated / 8 + t.plan.settings.tolerance.of(stated);
  Duration gap{};
  for (unsigned round = 0; round < t.bench.timers.robustness + 3; ++round) {
    const Time last = t.now();
    const Trial::Condition came = [&] { return !general_queries(t, last).empty(); };
    co_await t.until(last + stated + slack, came);
    gap = t.now() - last;
    if (!came())
      fail(fmt::format("no General Query came in {}, and it states {}", seconds_text(gap),
                       seconds_text(stated)));
    if (round == 0 || gap < stated - slack) continue;
    t.saw(fmt::format("{} between General Queries", seconds_text(gap)));
    co_return;
  }
  fail(fmt::format("General Queries come every {}, and it states {}", seconds_text(gap),
                   seconds_text(stated)));
}

// Only a leave shows whether a group is still held, so two are joined at once.
Script membership_runs_out(QuerierTrial& t) {
  t.require(MembershipVersion::igmpv3);
  co_await provided(t.expect_no_query(t.leave()));
  const QueryTimers timers = t.bench.timers;
  const Time joined = t.now();
  const Address second = t.bench.new_group();
  GroupRecord record{FilterType::to_exclude, second};
  t.send(t.report_of(record, t.version()));
  co_await t.given_member();
  co_await t.until(joined + timers.robustness * timers.interval * 7 / 8);
  co_await t.expect_query(t.leave());
  // By now it has stated its response time, in a General Query.
  co_await t.until(joined + slowest(t.bench.timers).membership() * 9 / 8 + t.patience());
  const Time left = t.now();
  record.type = FilterType::to_include;
  t.send(t.report_of(record, t.version()));
  co_await t.pause(t.patience());
  if (!t.queries_for(second, left).empty())
    fail("it still held a group after " + seconds_text(left - joined));
  t.saw("the other group was gone after " + seconds_text(left - joined));
}

}  // namespace

std::vector<Case> querier_timer_cases() {
  using enum Case::Kind;
  constexpr auto election = in_rfcs("6.6.2", "7.6.2", "3", "4");
  constexpr std::string_view stays = "It still follows up a leave";
  return {
      slow(run_as(alone, {"querier.time.interval", in_rfcs("8.2", "9.2"), "Silence",
                          "General Queries come at the interval that they state", keeps_interval})),
      slow({"querier.time.membership", in_rfcs("8.4", "9.4"),
            "Two groups are joined, and never reported again",
            "A leave draws a Query before the membership interval, and none after it",
            membership_runs_out}),
      run_as(last, {"querier.election.higher", election, "A General Query from a higher address",
                    stays, higher_address_loses}),
      run_as(last,
             {"querier.election.invalid", in_rfcs("4.1.2", "5.1.2", "7", "6"),
              "A Query with a wrong checksum from a lower address", stays, invalid_query_loses}),
      run_as(last, {"querier.election.lower", election,
                    "A General Query from a lower address, and a leave", "No Query for the group",
                    lower_address_wins}),
      run_as(last,
             {"querier.election.take-over", election,
              "Two General Queries from a lower address, then silence",
              "It takes over, and not before two of the stated intervals have passed", takes_over}),
      run_as(last, {"querier.election.timers", in_rfcs("4.1.7", "5.1.9"),
                    "Queries from a lower address that state an interval of 5 s",
                    "It takes over by that interval, not by its own", adopts_timers}),
  };
}

}  // namespace msnip::active
