// Which Queries a member answers, with what, and when.

#include <algorithm>

#include "conformance/membership/cases/member_trial.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/time_codes.hpp"

namespace msnip::active {
namespace {

Script general_query_answered(MemberTrial& t) { return t.expect_answer_to(t.general_query()); }

Script group_query_answered(MemberTrial& t) {
  t.require(MembershipVersion::igmpv2);
  co_await provided(t.expect_answer_to(t.general_query()));
  const GroupRecord state = t.find()->record;
  co_await t.expect_answer_to(t.group_query(t.group()));
  if (t.find()->record == state) co_return;
  t.accuse(fmt::format("it answered {}, and a General Query with {}", t.describe(*t.find()),
                       record_text(state)));
}

Script other_group_query_ignored(MemberTrial& t) {
  t.require(MembershipVersion::igmpv2);
  // Sent to the other group, it would not get past the network card.
  const Address all = groups::all_systems(t.plan.family());
  co_await t.expect_ignored(sent_to(all, t.group_query(address_after(t.group(), 1))));
}

Script expect_only(MemberTrial& t, Address source) {
  co_await t.expect_answer();
  const GroupRecord right{FilterType::is_include, t.group(), std::vector(1, source)};
  if (t.find()->record == right) co_return;
  t.accuse(fmt::format("it answered {}, not {}", t.describe(*t.find()), record_text(right)));
}

Script source_query_answered(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  std::vector<Address> listed(1, t.wanted_source());
  if (const auto other = t.unwanted_source()) listed.push_back(*other);
  t.ask(t.group_query(t.group(), listed));
  co_await expect_only(t, listed.front());
}

Script unwanted_source_query_ignored(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  const auto source = t.unwanted_source();
  MemberTrial::require(source.has_value(), "the device wants every source");
  const std::vector<Address> listed(1, source.value_or(Address{}));
  co_await t.expect_ignored(t.group_query(t.group(), listed));
}

Script source_queries_merged(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  const std::vector<Address> first(1, t.wanted_source());
  const std::vector<Address> second = t.sources("z");
  t.ask(t.group_query(t.group(), first, 1s));
  t.ask(t.group_query(t.group(), second, 1s));
  const MemberTrial::Match covers_first = [&](const MemberTrial::Heard& heard) {
    const bool named = std::ranges::count(heard.record.sources, first.front()) > 0;
    return heard.is_state() && named == (heard.record.type == FilterType::is_include);
  };
  co_await t.await(1s + t.patience(), covers_first);
  if (t.find(covers_first) == nullptr) t.accuse("no answer told of the first Query's source");
  t.saw(t.describe(*t.find(covers_first)));
  co_await t.pause(1s);  // for an answer of its own to the second
}

Script s_flag_query_answered(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  MembershipQuery query = t.query_body(t.version(), MemberTrial::brief);
  query.group = t.group();
  query.flags |= 0x08U;
  co_await t.expect_answer_to(t.datagram(query));
}

Script newer_query_answered(MemberTrial& t) {
  MemberTrial::require(!t.filters(), "the device speaks the newest version");
  co_await t.expect_answer_to(
      t.datagram(t.query_body(MembershipVersion::igmpv3, MemberTrial::brief)));
}

Script all_systems_unreported(MemberTrial& t) {
  const Time asked = t.now();
  co_await provided(t.expect_answer_to(t.general_query()));
  const bool igmpv1 = t.version() == MembershipVersion::igmpv1;
  co_await t.until(asked + (igmpv1 ? QueryTimers{}.response : MemberTrial::brief) + t.patience());
  const Address all = groups::all_systems(t.plan.family());
  for (const MemberTrial::Heard& heard : t.bench.heard) {
    if (heard.record.group == all) fail(fmt::format("it reported {}", all));
  }
}

Script records_do_not_suppress(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  const GroupRecord same =
      state_record(t.group(), t.bench.filter).value_or(GroupRecord{.group = t.group()});
  t.ask(t.general_query(2s));
  t.send(t.report_of(same, t.version()));
  co_await t.expect_answer();
}

// Ten uniform delays lie within a tenth of their range once in 100 million times.
Script delays_spread(MemberTrial& t) {
  const Duration response = t.version() == MembershipVersion::igmpv1 ? QueryTimers{}.response : 2s;
  Duration least = Duration::max();
  Duration most{};
  for (int round = 1; round <= 10; ++round) {
    const Time asked = t.now();
    co_await t.expect_answer_to(t.general_query(response));
    least = std::min(least, t.find()->time - asked);
    most = std::max(most, t.find()->time - asked);
    if (round < 3 || most - least <= response / 10) continue;
    t.saw(fmt::format("{} answers took from {} to {}", round, seconds_text(least),
                      seconds_text(most)));
    co_return;
  }
  t.accuse(fmt::format("10 answers all took from {} to {}, of {}", seconds_text(least),
                       seconds_text(most), seconds_text(response)));
}

Script timer_shortened(MemberTrial& t) {
  t.require(MembershipVersion::igmpv2);
  t.ask(t.general_query(25s));
  co_await t.expect_answer_to(t.general_query());
}

Script zero_response_time(MemberTrial& t) {
  if (t.plan.family() == Family::ipv4) t.require(MembershipVersion::igmpv3);
  co_await t.expect_answer_to(t.general_query({}));
}

Script least_floating_code(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  const TimeCode code = response_time_code(t.plan.family(), true);
  co_await t.expect_answer_to(t.general_query(code.time(code.largest() / 2 + 1)));
}

// The code stands for over 120 times its plain value, so a correct answer is seldom that early.
Script largest_floating_code(MemberTrial& t) {
  t.require(MembershipVersion::igmpv3);
  const TimeCode code = response_time_code(t.plan.family(), true);
  const Duration plain = code.unit * code.largest();
  for (int round = 0; round < 2; ++round) {
    t.ask(t.general_query(code.time(code.largest())));
    co_await t.await(plain);
    if (t.find() != nullptr) continue;
    co_await provided(t.expect_answer_to(t.general_query()));
    t.saw("before that, no answer in " + seconds_text(plain));
    co_return;
  }
  t.accuse(fmt::format("two answers came within {}, and the response time was {}",
                       seconds_text(plain), seconds_text(code.time(code.largest()))));
}

}  // namespace

std::vector<Case> member_query_cases() {
  constexpr auto answering = in_rfcs("5.2", "6.2", "3", "4");
  constexpr auto by_source = in_rfcs("5.2", "6.3");
  constexpr auto codes = in_rfcs("4.1.1", "5.1.3");
  constexpr std::string_view in_time = "A Report within the response time";
  return {
      {"member.query.general", answering, "A General Query", in_time, general_query_answered},
      {"member.query.group", answering, "A Query for the group",
       "The same Report as for a General Query", group_query_answered},
      {"member.query.other-group", answering, "A Query for another group, sent to all systems",
       "No Report of the tested group", other_group_query_ignored},
      {"member.query.source", by_source,
       "A Query for a wanted source, and for another if there is one",
       "IS_IN with the wanted source alone", source_query_answered},
      {"member.query.unwanted-source", by_source, "A Query for a source that it does not want",
       "No Report", unwanted_source_query_ignored},
      {"member.query.merged-sources", in_rfcs("5.2", "6.2"), "Two source Queries in a row",
       "An answer tells of the first one's source", source_queries_merged},
      {"member.query.s-flag", in_rfcs("4.1.5", "5.1.7"),
       "A group Query with the S flag, which is for routers", in_time, s_flag_query_answered},
      {"member.query.newer", in_rfcs({}, {}, "2.5", "3.7"),
       "An IGMPv3 or MLDv2 Query to an older host", in_time, newer_query_answered},
      {"member.query.all-systems", in_rfcs("5", "6", "6", "5"), "A General Query",
       "No Report of the all-systems group", all_systems_unreported},
      {"member.query.no-suppression", in_rfcs("A.2", "A.2"),
       "A General Query, and another member's IGMPv3 or MLDv2 Report", in_time,
       records_do_not_suppress},
      {"member.time.spread", answering, "Up to 10 General Queries",
       "Each is answered in time, and the delays differ", delays_spread},
      {"member.time.shortened", answering,
       "A Query with a long response time, then one with a short", "A Report within the short time",
       timer_shortened},
      {"member.time.zero", in_rfcs("4.1.1", "5.1.3", {}, "4"),
       "A Query with a response time of zero", "A Report at once", zero_response_time},
      {"member.time.least-floating", codes, "A Query with the least floating-point code",
       "A Report within 12.8 s in IGMP, and 32.768 s in MLD", least_floating_code},
      {"member.time.largest-floating", codes, "A Query with the largest floating-point code",
       "The delay is not bound by the code's plain value", largest_floating_code},
  };
}

}  // namespace msnip::active
