// What a member says when the user's command makes it leave and join.

#include "conformance/membership/cases/member_trial.hpp"

namespace msnip::active {
namespace {

/// What it said first has to follow from the two filters.
void expect_announced(MemberTrial& t, const SourceFilter& before, const SourceFilter& after) {
  if (!t.announced)
    fail(fmt::format("it {} without a word", after.is_member() ? "joined" : "left"));
  const std::string said = t.describe(*t.announced);
  if (t.announced->version != t.version()) t.accuse("it changed its version, and sent " + said);
  // A command may add or remove the sources one by one, so only the type is sure.
  const auto right = change_records(t.group(), before, after);
  if (t.filters() && !right.empty() && t.announced->record.type != right.front().type) {
    const bool unblocks_first = before.excludes && t.announced->record.type == FilterType::allow;
    if (!unblocks_first) fail(fmt::format("it sent {}, not {}", said, record_text(right.front())));
  }
  t.saw(said);
}

Script leave_announced(MemberTrial& t) {
  t.require(MembershipVersion::igmpv2);
  // Only the last to report has to send an older Leave.
  co_await provided(t.expect_answer_to(t.general_query()));
  co_await t.leave();
  expect_announced(t, t.bench.filter, {});
  co_await t.rejoin();
}

Script join_announced(MemberTrial& t) {
  co_await t.leave();
  co_await t.join();
  expect_announced(t, {}, t.bench.filter);
  co_await t.drain();
}

Script expect_repeat(MemberTrial& t) {
  if (!t.announced) give_up("the change was not announced at all");
  const MemberTrial::Heard first = *t.announced;
  const MemberTrial::Match again = [&](const MemberTrial::Heard& heard) {
    return heard.time > first.time && heard.record.type == first.record.type;
  };
  const Trial::Condition repeated = [&] { return t.find(again) != nullptr; };
  co_await t.until(first.time + older_unsolicited_interval + t.patience(), repeated);
  if (!repeated())
    fail(t.describe(first) + " came only once, and the tester's Queries state a robustness of 2");
  t.saw(fmt::format("{} again after {}", t.describe(first),
                    seconds_text(t.find(again)->time - first.time)));
}

Script changes_repeated(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  co_await t.leave();
  co_await expect_repeat(t);
  co_await t.join();
  co_await expect_repeat(t);
}

Script silent_after_leave(MemberTrial& t) {
  co_await t.leave();
  t.ask(t.general_query());
  co_await t.expect_silence();
  co_await t.rejoin();
  co_await provided(t.expect_answer_to(t.general_query()));
  t.saw("before the join, no answer");
}

}  // namespace

std::vector<Case> member_change_cases() {
  constexpr auto changing = in_rfcs("5.1", "6.1", "3", "4");
  return {
      {"member.change.leave", changing, "The command makes it leave",
       "TO_IN, BLOCK or a Leave, as its filter and version ask", leave_announced},
      {"member.change.join", changing, "The command makes it join",
       "TO_EX, ALLOW or an older Report, as its filter and version ask", join_announced},
      {"member.change.repeats", in_rfcs("5.1", "6.1"), "The command makes it leave, and then join",
       "Each change is repeated within 10 s", changes_repeated},
      {"member.change.gone", in_rfcs("5.2", "6.3", "6", "5"), "A General Query after it has left",
       "No Report of the group", silent_after_leave},
  };
}

}  // namespace msnip::active
