// The host's state table, as far as its data shows it. Only an application sees New Register.

#include "conformance/msnip/cases/host_trial.hpp"

namespace msnip::active {
namespace {

// The one case that does not begin by seeing the host stop, so it must allow for a host that
// speaks no MSNIP, or that takes our Advertisements for those of no router.
Script start_manage(HostTrial& t) {
  t.unmanage();
  co_await provided(t.expect_data());
  t.manage();
  std::string problem;
  try {
    co_await t.expect_hold_state();
    co_return;
  } catch (const Conclusion& failure) {
    if (failure.outcome != Outcome::fail) throw;
    problem = failure.observed;
  }
  co_await t.given_his();
  if (t.plan.family() == Family::ipv4) fail(problem);
  give_up(problem + "; the host may pass over Advertisements whose router lifetime is zero");
}

Script transmit_in_hold(HostTrial& t) {
  co_await t.given_hold();
  t.transmit();
  co_await t.expect_start();
}

Script hold_in_transmit(HostTrial& t) {
  co_await t.given_transmit();
  t.hold();
  co_await t.expect_hold_state();
}

Script hold_in_hold(HostTrial& t) {
  co_await t.given_hold();
  t.hold();
  t.hold();
  co_await t.expect_no_data();
  t.transmit();
  co_await t.expect_start();
}

Script transmit_in_transmit(HostTrial& t) {
  co_await t.given_transmit();
  t.transmit();
  co_await t.expect_data();
  t.hold();
  co_await t.expect_hold_state();
}

// Where Reports have no holdtime, the host uses that of its own HISs.
Script record_timeout(HostTrial& t) {
  Duration holdtime = t.short_holdtime();
  if (t.speaks(revisions::genid_layout)) {
    co_await t.given_his();
    holdtime = t.bench.his->holdtime;
    if (holdtime > 5min) give_up("the host's holdtime is over 5 minutes; shorten its HIS interval");
  }
  co_await t.given_hold();
  const Time ends = t.now() + holdtime;
  t.transmit_for(holdtime);
  co_await provided(t.expect_start());
  const Time surely_alive = ends - t.leeway(holdtime) - t.quiet();
  if (surely_alive > t.now() + t.patience()) {
    co_await t.until(surely_alive);
    co_await t.expect_data();
  }
  co_await t.until(ends + t.leeway(holdtime) + t.patience());
  co_await t.expect_hold_state();
}

Script hold_in_no_info(HostTrial& t) {
  co_await t.given_no_info();
  t.hold();
  co_await t.expect_data();
}

Script timeout_in_no_info(HostTrial& t) {
  co_await t.given_no_info();
  t.transmit_for(1s);
  co_await t.pause(1s + t.leeway(1s) + t.patience());
  co_await t.expect_data();
}

Script stop_manage_in_hold(HostTrial& t) {
  co_await t.given_hold();
  t.unmanage();
  co_await t.expect_start();
}

Script stop_manage_in_transmit(HostTrial& t) {
  co_await t.given_transmit();
  t.unmanage();
  co_await t.expect_data();
  t.hold();
  co_await t.expect_data();
}

Script range_grows(HostTrial& t) {
  co_await t.given_transmit();
  t.offer(t.covering() | t.elsewhere());
  co_await t.expect_data();
}

}  // namespace

std::vector<Case> host_table_cases() {
  constexpr Rule::Sections table{.magma_06 = "6", .idmr_01 = "7"};
  return {
      {"host.table.start-manage", table, "The group becomes managed", "Data stops", start_manage},
      {"host.table.transmit", table, "TRANSMIT in Hold", "Data starts", transmit_in_hold},
      {"host.table.hold", table, "HOLD in Transmit", "Data stops", hold_in_transmit},
      {"host.table.hold-again", table, "Two HOLDs in Hold, then one TRANSMIT",
       "Data starts with the TRANSMIT", hold_in_hold},
      {"host.table.transmit-again", table, "TRANSMIT in Transmit, then one HOLD",
       "Data goes on until the HOLD", transmit_in_transmit},
      {"host.table.timeout", table, "A TRANSMIT that is not refreshed",
       "Data lasts for the holdtime, then stops", record_timeout},
      {"host.table.hold-unmanaged", table, "HOLD in No Info", "Data goes on", hold_in_no_info},
      {"host.table.timeout-unmanaged", table, "A TRANSMIT in No Info, which then runs out",
       "Data goes on", timeout_in_no_info, revisions::holdtime_layout},
      {"host.table.stop-manage-hold", table, "In Hold, the range changes and leaves the group out",
       "Data starts (reading 1)", stop_manage_in_hold, revisions::msnip, Family::ipv4},
      {"host.table.stop-manage-transmit", table,
       "In Transmit, the range changes and leaves the group out; then HOLD", "Data goes on",
       stop_manage_in_transmit, revisions::msnip, Family::ipv4},
      {"host.table.still-managed", table, "In Transmit, the range grows", "Data goes on",
       range_grows, revisions::msnip, Family::ipv4},
  };
}

}  // namespace msnip::active
