// The router's state table, cell by cell.

#include "conformance/msnip/cases/router_trial.hpp"

namespace msnip::active {
namespace {

Script first_his(RouterTrial& t) {
  t.join(t.groups(2));
  co_await t.settle();
  t.solicit();
  co_await t.expect_transmits(2);
}

Script later_his(RouterTrial& t) {
  co_await t.given_transmit();
  t.join(t.group(1));
  co_await provided(t.expect_transmit(t.group(1)));
  co_await t.outlast_repeats(RecordType::transmit, t.group(1));
  t.solicit();
  co_await t.settle();
  if (t.sightings(RecordType::transmit, t.group(0)).empty() &&
      t.sightings(RecordType::transmit, t.group(1)).empty()) {
    give_up("no answer, which the draft leaves open; the host's records will run out (reading 3)");
  }
  co_await t.expect_transmits(2);
}

Script his_after_leave(RouterTrial& t) {
  co_await t.given_transmit();
  t.leave(t.group());
  co_await provided(t.expect_hold(t.group()));
  t.solicit();
  co_await t.settle();
  t.expect_no(RecordType::transmit, t.group());
  t.join(t.group(1));
  co_await provided(t.expect_transmit(t.group(1)));
}

Script join_while_tracking(RouterTrial& t) {
  co_await t.given_tracking();
  t.join(t.group());
  co_await t.expect_transmit(t.group());
}

Script leave_while_tracking(RouterTrial& t) {
  co_await t.given_transmit();
  t.leave(t.group());
  co_await t.expect_hold(t.group());
}

Script join_untracked(RouterTrial& t) {
  t.join(t.group());
  co_await t.expect_silence();
  t.solicit();
  co_await provided(t.expect_transmit(t.group()));
}

Script leave_untracked(RouterTrial& t) {
  t.join(t.groups(2));
  co_await provided(t.expect_silence());
  t.leave(t.group(1));
  co_await t.outlast_leave();
  co_await t.expect_silence();
  t.solicit();
  co_await provided(t.expect_transmit(t.group()));
}

Script his_timeout(RouterTrial& t) {
  t.solicit(RouterTrial::short_holdtime);
  co_await t.outlast(t.now(), RouterTrial::short_holdtime);
  co_await join_untracked(t);
}

Script his_lengthens(RouterTrial& t) {
  const Time first = t.now();
  t.solicit(RouterTrial::short_holdtime);
  co_await t.pause(1s);
  t.solicit();
  co_await t.outlast(first, RouterTrial::short_holdtime);
  t.join(t.group());
  co_await t.expect_transmit(t.group());
}

Script his_shortens(RouterTrial& t) {
  co_await t.given_tracking();
  co_await his_timeout(t);
}

}  // namespace

std::vector<Case> router_table_cases() {
  constexpr Rule::Sections table{.magma_06 = "7", .idmr_01 = "8"};
  return {
      {"router.table.first-his", table, "Two joins, then the source's first HIS",
       "TRANSMIT of both groups", first_his},
      {"router.table.later-his", table, "An HIS from a tracked source that has two groups",
       "TRANSMIT of both groups", later_his},
      {"router.table.his-after-leave", table, "An HIS after the HOLD of the only group",
       "Silence, or a Report without TRANSMIT of it", his_after_leave},
      {"router.table.join", table, "An HIS, then a join", "TRANSMIT", join_while_tracking},
      {"router.table.leave", table, "The only receiver of a tracked source leaves",
       "HOLD, once the leave is confirmed", leave_while_tracking},
      {"router.table.join-untracked", table,
       "A join for a source that has sent no HIS, then an HIS", "No Report before the HIS",
       join_untracked},
      {"router.table.leave-untracked", table,
       "A leave for a source that has sent no HIS, then an HIS", "No Report before the HIS",
       leave_untracked},
      {"router.table.timeout", table, "A join after the holdtime has run out, then a new HIS",
       "No Report before the new HIS", his_timeout},
      {"router.table.longer-holdtime", table,
       "A short holdtime, a long one, and a join after the short one's end", "TRANSMIT",
       his_lengthens},
      {"router.table.shorter-holdtime", table,
       "A long holdtime, a short one, a join after the short one's end, then a new HIS",
       "No Report before the new HIS", his_shortens},
  };
}

}  // namespace msnip::active
