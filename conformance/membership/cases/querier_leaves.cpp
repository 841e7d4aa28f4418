// The Queries that follow a leave or a change of sources: the table of RFC 3376, 6.4.2.

#include "conformance/membership/cases/querier_trial.hpp"

namespace msnip::active {
namespace {

Script leave_followed_up(QuerierTrial& t) { return t.expect_querier(); }

Script older_leave_followed_up(QuerierTrial& t) {
  t.require(MembershipVersion::igmpv3);
  co_await t.given(t.older(FilterType::to_exclude));
  co_await t.expect_query(t.older(FilterType::to_include));
}

void expect_sent_to_group(const QuerierTrial& t, std::string_view after) {
  const Address to = t.queries().front().destination;
  if (to != t.group())
    fail(fmt::format("after {}, the Query for {} went to {}", after, t.group(), to));
}

Script group_query_goes_to_group(QuerierTrial& t) {
  co_await provided(t.expect_querier());
  expect_sent_to_group(t, "a leave");
  if (!t.filters()) co_return;
  t.change_group();
  co_await provided(older_leave_followed_up(t));
  expect_sent_to_group(t, "an older leave");
}

Script group_query_is_link_local(QuerierTrial& t) {
  co_await provided(t.expect_querier());
  const Address from = t.queries().front().sender;
  if (from.is_unspecified())
    give_up("it came from ::, which RFC 4541 suggests and RFC 3810 forbids");
  if (!from.is_link_local()) fail(fmt::format("the Query came from {}, so hosts drop it", from));
}

Script group_queries_spaced(QuerierTrial& t) {
  co_await provided(t.expect_querier());
  co_await t.let_queries_end();
  const auto all = t.queries();
  if (all.size() == 1)
    give_up("only one Query came, which is right if its last member query count is 1");
  const Duration gap = all[1].time - all[0].time;
  const std::string text =
      fmt::format("{} Queries, the first two {} apart, with a response time of {}", all.size(),
                  seconds_text(gap), seconds_text(all[0].response));
  if (gap < all[0].response / 2) fail(text);
  t.saw(text);
}

/// After the member's answer, no Query may lower the timers of other routers for what it wants.
Script expect_answer_heard(QuerierTrial& t, Outgoing answer, std::string_view letter) {
  const Duration response = t.queries().front().response;
  const std::vector<Address> wanted = t.sources(letter);
  co_await t.given(std::move(answer));
  const Time heard = t.now();
  co_await t.pause(t.bench.timers.robustness * response + t.patience());
  for (const auto& query : t.queries_for(t.group(), heard)) {
    const bool doubts = wanted.empty() || query.sources.contains(wanted.front());
    if (t.filters() && doubts && !query.suppresses) {
      fail(fmt::format("a Query without the S flag came {} after the answer",
                       seconds_text(query.time - heard + 100ms)));
    }
  }
}

Script answer_keeps_group(QuerierTrial& t) {
  co_await provided(t.expect_querier());
  co_await expect_answer_heard(t, t.record(FilterType::is_exclude), "");
  co_await t.expect_query(t.leave());
}

Script answer_keeps_source(QuerierTrial& t) {
  t.require(MembershipVersion::igmpv3);
  co_await t.given(t.record(FilterType::allow, "ab"));
  co_await provided(t.expect_query(t.record(FilterType::block, "ab"), "ab"));
  co_await expect_answer_heard(t, t.record(FilterType::is_include, "a"), "a");
  co_await t.let_queries_end();
  co_await provided(t.expect_query(t.record(FilterType::block, "a"), "a"));
}

Script unanswered_group_ends(QuerierTrial& t) {
  co_await provided(t.expect_querier());
  co_await t.pause(t.bench.timers.last_member());
  co_await t.let_queries_end();
  co_await t.expect_no_query(t.leave());
}

Script stranger_leave_ignored(QuerierTrial& t) {
  co_await t.expect_no_query(t.leave());
  co_await provided(t.expect_querier());
}

/// One row of the table. The state is that after `first`, and after an ALLOW of `allowed`.
struct TableRow {
  FilterType first;
  std::string_view first_sources;
  std::string_view allowed;
  FilterType change;
  std::string_view change_sources;
  std::string_view asked;
};

Script follows_table(QuerierTrial& t, TableRow row) {
  t.require(MembershipVersion::igmpv3);
  co_await t.given(t.record(row.first, row.first_sources));
  if (!row.allowed.empty()) co_await t.given(t.record(FilterType::allow, row.allowed));
  co_await t.expect_query(t.record(row.change, row.change_sources), row.asked);
}

Script include_block(QuerierTrial& t) {
  return follows_table(t, {FilterType::allow, "ab", "", FilterType::block, "ac", "a"});
}
Script include_to_include(QuerierTrial& t) {
  return follows_table(t, {FilterType::allow, "ab", "", FilterType::to_include, "bc", "a"});
}
Script include_to_exclude(QuerierTrial& t) {
  return follows_table(t, {FilterType::allow, "ab", "", FilterType::to_exclude, "bc", "b"});
}
Script exclude_block(QuerierTrial& t) {
  return follows_table(t, {FilterType::to_exclude, "a", "", FilterType::block, "ab", "b"});
}
Script exclude_to_exclude(QuerierTrial& t) {
  return follows_table(t, {FilterType::to_exclude, "a", "", FilterType::to_exclude, "ab", "b"});
}
Script exclude_to_include(QuerierTrial& t) {
  return follows_table(t, {FilterType::to_exclude, "", "ab", FilterType::to_include, "b", "*a"});
}

Script older_member_keeps_sources(QuerierTrial& t, FilterType change) {
  t.require(MembershipVersion::igmpv3);
  co_await t.given(t.older(FilterType::to_exclude));
  co_await t.expect_no_query(t.record(change, "a"));
  co_await provided(t.expect_query(t.leave()));
}

Script older_member_and_block(QuerierTrial& t) {
  return older_member_keeps_sources(t, FilterType::block);
}
Script older_member_and_exclude(QuerierTrial& t) {
  return older_member_keeps_sources(t, FilterType::to_exclude);
}

Script igmpv1_member_and_leave(QuerierTrial& t) {
  co_await t.given(t.older(FilterType::to_exclude, MembershipVersion::igmpv1));
  co_await t.given(t.older(FilterType::to_exclude));
  co_await t.expect_no_query(t.older(FilterType::to_include));
  co_await provided(t.expect_querier());
}

}  // namespace

std::vector<Case> querier_leave_cases() {
  constexpr auto leaving = in_rfcs("6.4.2", "7.4.2", "3", "4");
  constexpr auto repeating = in_rfcs("6.6.3.1", "7.6.3.1", "3", "4");
  constexpr auto table = in_rfcs("6.4.2", "7.4.2");
  constexpr auto older = in_rfcs("7.3.2", "8.3.2");
  return {
      {"querier.leave.group", leaving, "The only member leaves", "A Query for the group",
       leave_followed_up},
      {"querier.leave.destination", in_rfcs("4.1.12", "5.1.15", "9", "8"),
       "The only member leaves, in each version", "The Query goes to the group",
       group_query_goes_to_group},
      only_in(Family::ipv6,
              {"querier.leave.source", in_rfcs({}, "5.1.14", {}, "3"), "The only member leaves",
               "The Query comes from a link-local address", group_query_is_link_local}),
      {"querier.leave.repeats", repeating, "The only member leaves, and nobody answers",
       "The Query is repeated after its response time", group_queries_spaced},
      {"querier.leave.answered", repeating,
       "A leave, an answer to its Query, and later another leave",
       "In the newest version, any repeat has the S flag. The second leave draws a Query",
       answer_keeps_group},
      {"querier.leave.unanswered", leaving, "A leave that nobody answers, and later another",
       "The group is gone, so the second draws no Query", unanswered_group_ends},
      {"querier.leave.stranger", leaving, "A leave of a group without members", "No Query",
       stranger_leave_ignored},
      {"querier.include.block", table, "INCLUDE(a, b), then BLOCK(a, c)", "A Query for a",
       include_block},
      {"querier.include.to-include", table, "INCLUDE(a, b), then TO_IN(b, c)", "A Query for a",
       include_to_include},
      {"querier.include.to-exclude", table, "INCLUDE(a, b), then TO_EX(b, c)", "A Query for b",
       include_to_exclude},
      {"querier.include.answered", in_rfcs("6.6.3.2", "7.6.3.2"),
       "BLOCK(a, b), and the answer IS_IN(a)", "Any repeat for a has the S flag",
       answer_keeps_source},
      {"querier.exclude.block", table, "EXCLUDE(a), then BLOCK(a, b)", "A Query for b",
       exclude_block},
      {"querier.exclude.to-exclude", table, "EXCLUDE(a), then TO_EX(a, b)", "A Query for b",
       exclude_to_exclude},
      {"querier.exclude.to-include", table, "EXCLUDE(), ALLOW(a, b), then TO_IN(b)",
       "Queries for the group and for a", exclude_to_include},
      {"querier.older.leave", older, "An IGMPv2 or MLDv1 member joins and leaves",
       "A Query for the group", older_leave_followed_up},
      {"querier.older.block", older, "BLOCK while an older member is present", "No Query",
       older_member_and_block},
      {"querier.older.to-exclude", older, "TO_EX with a source while an older member is present",
       "No Query", older_member_and_exclude},
      only_in(Family::ipv4,
              {"querier.older.igmpv1", in_rfcs("7.3.2", {}, "5"),
               "A Leave while an IGMPv1 member is present", "No Query", igmpv1_member_and_leave}),
  };
}

}  // namespace msnip::active
