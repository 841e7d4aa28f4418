// A member among older queriers and members. Each case leaves it at an older version.

#include <algorithm>

#include "conformance/membership/cases/member_trial.hpp"

namespace msnip::active {
namespace {

Script falls_back(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  co_await t.fall_back(MembershipVersion::igmpv2);
}

Script given_older_mode(MemberTrial& t) {
  co_await provided(t.fall_back(std::min(t.version(), MembershipVersion::igmpv2)));
}

Script expect_answer_in(MemberTrial& t, MembershipVersion right) {
  co_await t.expect_answer_to(
      t.datagram(t.query_body(MembershipVersion::igmpv3, MemberTrial::brief)));
  if (t.find()->version != right) t.accuse("it answered with " + t.describe(*t.find()));
}

Script stays_older(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  co_await given_older_mode(t);
  co_await expect_answer_in(t, MembershipVersion::igmpv2);
}

/// Asks, and reports the group as another member. Linux handles MLD's Queries and Reports in
/// separate queues, so without the pause the Report could overtake.
Script ask_and_report(MemberTrial& t, Duration response, bool valid) {
  Outgoing report = t.report_of({FilterType::is_exclude, t.group()}, t.mode());
  if (!valid) report = with_bad_checksum(std::move(report));
  t.ask(t.general_query(response));
  co_await t.pause(100ms);
  t.send(std::move(report));
}

Script suppressed(MemberTrial& t) {
  co_await given_older_mode(t);
  // A timer can fire before the other Report has arrived.
  for (int round = 0; round < 5; ++round) {
    const Time asked = t.now();
    co_await ask_and_report(t, 4s, true);
    co_await t.await(t.plan.settings.tolerance.minimum);
    if (t.find() != nullptr) continue;
    co_await t.expect_silence();
    const Duration silent = t.now() - asked;
    co_await provided(t.expect_answer_to(t.general_query()));
    t.saw("before that, no answer in " + seconds_text(silent));
    co_return;
  }
  give_up("it always answered before it could have heard the other Report");
}

Script not_suppressed_by_invalid(MemberTrial& t) {
  co_await given_older_mode(t);
  co_await ask_and_report(t, 2s, false);
  co_await t.expect_answer();
}

Script older_leave_sent(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  t.require_command();
  co_await given_older_mode(t);
  co_await t.leave();
  if (!t.announced) fail("it was the last to report, and left without a word");
  if (t.announced->version != MembershipVersion::igmpv2)
    fail("it sent " + t.describe(*t.announced));
  t.saw(t.describe(*t.announced));
  co_await t.rejoin();
}

// The RFCs give 260 s, 350 s and 400 s for these timers.
Script returns_to_newest(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  const Time asked = t.now();
  co_await provided(t.fall_back(MembershipVersion::igmpv2, QueryTimers{}.response));
  co_await t.until(asked + QueryTimers{}.membership() * 9 / 10);
  co_await expect_answer_in(t, MembershipVersion::igmpv2);
  co_await t.until(asked + igmpv1_router_present * 9 / 8);
  co_await expect_answer_in(t, MembershipVersion::igmpv3);
}

Script falls_back_to_igmpv1(MemberTrial& t) {
  t.require(MembershipVersion::igmpv2);
  co_await t.fall_back(MembershipVersion::igmpv1);
}

Script no_leave_in_igmpv1(MemberTrial& t) {
  t.require_command();
  co_await provided(t.fall_back(MembershipVersion::igmpv1));
  co_await t.leave();
  if (t.announced) fail("it sent " + t.describe(*t.announced));
  t.saw("it left without a word");
  co_await t.join();
}

}  // namespace

std::vector<Case> member_older_cases() {
  constexpr auto older_querier = in_rfcs("7.2.1", "8.2.1");
  constexpr auto igmpv1_querier = in_rfcs("7.2.1", {}, "4");
  std::vector<Case> cases{
      {"member.older.fall-back", older_querier, "An IGMPv2 or MLDv1 General Query",
       "A Report of that version", falls_back},
      {"member.older.stays", older_querier,
       "An older General Query, and then one of the newest version",
       "Both are answered in the older version", stays_older},
      {"member.older.suppression", in_rfcs({}, {}, "3", "4"),
       "An older Query, and at once another member's Report", "No Report", suppressed},
      {"member.older.invalid-report", in_rfcs({}, {}, "6", "5"),
       "An older Query, and at once a Report with a wrong checksum",
       "A Report within the response time", not_suppressed_by_invalid},
      {"member.older.leave", older_querier, "An older Query, and then the command makes it leave",
       "A Leave or Done", older_leave_sent},
      slow({"member.older.return", in_rfcs("8.12", "9.12"),
            "An older Query, and newer ones 234 s and 450 s later",
            "The older version at first, and the newest at last", returns_to_newest}),
      only_in(Family::ipv4, {"member.older.igmpv1", igmpv1_querier, "An IGMPv1 Query",
                             "An IGMPv1 Report within 10 s", falls_back_to_igmpv1}),
      only_in(Family::ipv4, {"member.older.igmpv1-leave", igmpv1_querier,
                             "An IGMPv1 Query, and then the command makes it leave", "No Leave",
                             no_leave_in_igmpv1}),
  };
  for (Case& test : cases) test.kind = Case::Kind::last;
  return cases;
}

}  // namespace msnip::active
