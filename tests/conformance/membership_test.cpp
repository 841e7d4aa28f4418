// What correct IGMP and MLD stacks do that trips a hasty checker; the account; the limits.

#include <algorithm>

#include "src/wire/text.hpp"
#include "tests/conformance/conversations.hpp"
#include "tests/conformance/membership_story.hpp"
#include "tests/support/catch.hpp"

namespace msnip::timeline::lan {
namespace {

std::string_view verdict_on(const Result& result, std::string_view rule) {
  return name(std::ranges::find(result.rules, find_rule(rule), &RuleResult::rule)->verdict);
}

/// The members and streams of `group`, with their times in whole seconds.
std::string account_of(const Timeline& t) {
  const Result result = t.check();
  const MembershipSummary& link = result.membership.at(0);
  const auto found = std::ranges::find(link.groups, group, &GroupSummary::group);
  REQUIRE(found != link.groups.end());
  std::vector<std::string> lines;
  const auto add = [&](const Address& who, const auto& span) {
    lines.push_back(fmt::format("{} {}-{} {}", who, (span.from - link.from) / 1s,
                                (span.until - link.from) / 1s, name(span.end)));
  };
  for (const auto& member : found->members) add(member.host, member);
  for (const auto& stream : found->streams) add(stream.source, stream);
  return fmt::to_string(fmt::join(lines, "; "));
}

}  // namespace

TEST_CASE("IGMP and MLD are judged only on request, and each by itself") {
  Timeline t = igmpv3();
  t.frames.front().datagram.hop_limit = 2;
  CHECK(t.check().verdict == Verdict::fail);
  for (const auto& protocols : {Settings{}.protocols, std::vector{Protocol::mld}}) {
    t.settings.protocols = protocols;
    const Result result = t.check();
    CHECK(result.verdict == Verdict::nothing_to_judge);
    CHECK(result.membership.empty());
  }
}

TEST_CASE("correct members are not accused") {
  using enum FilterType;
  Timeline t = igmpv3();
  SECTION("an answer is late by an eighth") {
    silence(t, alice, 100s, 120s);
    t.at(111500ms, record(alice, is_exclude));
  }
  SECTION("a change shows once, merged into the next") {
    t.at(132s, record(bob, allow, channel, {ip("198.51.100.2")}));
    t.every(1s, 133s, 135s, record(bob, block, channel, {ip("198.51.100.2")}));
    t.at(133010ms, ask({.group = channel, .sources = {ip("198.51.100.2")}}));
  }
  SECTION("a repeat comes after 10 s") {
    silence(t, alice, 35100ms, 36s);
    t.at(45s, record(alice, to_exclude));
  }
  SECTION("a source Query is answered with IS_IN in EXCLUDE mode") {
    t.at(140100ms, ask({.group = group, .sources = {source}}));
    t.at(140400ms, record(alice, is_include, group, {source}));
  }
  SECTION("an answer overtakes the announcement of a change") {
    silence(t, alice, 209s);
    t.at(209s, record(alice, is_include, group, {source}));
    t.every(500ms, 209004ms, 210s, record(alice, to_include, group, {source}));
    t.at(209010ms, ask({.group = group}));
  }
  SECTION("a host is off for minutes, and joins again") {
    silence(t, alice, 70s, 175s);
    t.every(500ms, 175s, 176s, record(alice, to_exclude));
  }
  SECTION("a host is gone for good") { silence(t, alice, 70s); }
  SECTION("a record is split at the MTU") {
    std::vector<Address> sources;
    for (std::uint32_t i = 1; i <= 400; ++i) sources.push_back(Address::v4(0x0a000000 + i));
    for (const auto& [time, type] : {std::pair(152s, allow), {153s, allow}, {162s, is_include}}) {
      t.at(time, record(ip("192.0.2.13"), type, channel, {sources.begin(), sources.end() - 35}));
      t.at(time + 2ms,
           record(ip("192.0.2.13"), type, channel, {sources.end() - 35, sources.end()}));
    }
  }
  CHECK(accusations(t.check()).empty());
}

TEST_CASE("correct devices on an older link are not accused") {
  Timeline t = igmpv2();
  constexpr auto version = MembershipVersion::igmpv2;
  SECTION("a switch queries from no address") {
    t.every(20s, 19s, 240s, ask({.from = ip("0.0.0.0"), .version = version}));
  }
  SECTION("a Leave is ignored while an IGMPv1 member is present") {
    t.at(209s, older(bob, GroupMessage::Kind::igmpv1_report));
    silence(t, router, 215s, 220s);
  }
  SECTION("a link-local group is left") {
    t.at(135s, older(bob, GroupMessage::Kind::report, ip("224.0.0.251")));
    t.at(138s, older(bob, GroupMessage::Kind::leave, ip("224.0.0.251")));
  }
  SECTION("a snooping switch shows a Leave, but neither Reports nor Queries") {
    t.at(138s, older(bob, GroupMessage::Kind::leave, ip("233.252.0.2")));
  }
  SECTION("a host starts between two Queries, in the newest version") {
    const Address late = ip("192.0.2.13");
    t.every(500ms, 132s, 133s, record(late, FilterType::to_exclude, ip("233.252.0.2")));
    t.at(135s, ask({.group = ip("233.252.0.2"), .version = version}));
    t.at(135500ms, record(late, FilterType::is_exclude, ip("233.252.0.2")));
  }
  SECTION("one Query follows a Leave") { silence(t, router, 216s, 220s); }
  SECTION("the interval is long, and not stated") {
    t = empty();
    t.every(400s, 0s, 2000s, ask({.version = version}));
    t.every(400s, 3s, 1300s, older(alice));
  }
  CHECK(accusations(t.check()).empty());
}

TEST_CASE("a fault in one record shows behind the routine answers of the same Report") {
  using enum FilterType;
  const Address first = ip("233.252.0.8");
  const Address second = ip("233.252.0.9");
  const std::vector sources{source};
  const auto answer = [&](std::vector<FilterRecord> more) {
    more.insert(more.begin(), {{is_exclude, first}, {is_exclude, second}});
    return sent(alice, FilterReport{.records = more});
  };
  Timeline t = empty();
  t.every(20s, 0s, 190s, ask());
  t.every(21s, 1s, 70s, answer({{is_exclude, group}}));
  REQUIRE(accusations(t.check()).empty());

  SECTION("it is left out of two answers") {
    t.every(21s, 85s, 110s, answer({}));
    t.at(127s, answer({{is_exclude, group}}));
    CHECK(accusations(t.check()) == "member.answer 192.0.2.11");
  }
  SECTION("its own Queries go unanswered") {
    t.every(1s, 70s, 72s, ask({.group = group}));
    t.at(85s, answer({{is_exclude, group}}));
    CHECK(accusations(t.check()) == "member.answer 192.0.2.11");
  }
  SECTION("it changes without a word") {
    t.at(85s, answer({{is_include, group, sources}}));
    CHECK(accusations(t.check()) == "member.change 192.0.2.11");
  }
}

TEST_CASE("what only an assumption makes right is no pass") {
  SECTION("a router starts once while another is querier") {
    Timeline t = election();
    t.at(130s, ask({rival}));
    const Result result = t.check();
    CHECK(accusations(result).empty());
    CHECK(verdict_on(result, "query.election") == "inconclusive");
  }
  SECTION("the capture dropped packets") {
    Timeline t = igmpv3();
    silence(t, alice, 35100ms, 40s);
    t.dropped = 1;
    CHECK(verdict_on(t.check(), "member.repeats") == "inconclusive");
  }
}

TEST_CASE("blame goes to the cause") {
  Timeline t = igmpv3();
  SECTION("Queries that a host has to drop need no answer") {
    silence(t, alice, 100s, 180s);
    t.edit<MembershipQuery>([](Frame& f) {
      if (f.time >= 100s && f.time < 180s) f.datagram.payload[2] ^= 1U;
    });
    CHECK(accusations(t.check()) == "msg.checksum 192.0.2.1");
  }
  SECTION("a leave that the querier has to drop needs no Query") {
    silence(t, router, 215s, 220s);
    t.edit<FilterReport>([](Frame& f) {
      if (f.time >= 215s) f.datagram.payload[2] ^= 1U;
    });
    CHECK(accusations(t.check()) == "msg.checksum 192.0.2.11");
  }
  SECTION("an older querier is named where it spoils an SSM join") {
    t = igmpv2();
    t.at(135s, older(bob, GroupMessage::Kind::report, channel));
    const Result result = t.check();
    REQUIRE(accusations(result) == "member.ssm 192.0.2.12");
    CHECK(result.findings[0].message.find("IGMPv2 Queries of 192.0.2.1") != std::string::npos);
    CHECK(result.findings[0].reference == "RFC 4604, 2.2.1 and 2.2.2");
  }
}

TEST_CASE("the account says what a membership and its stream ended after") {
  Timeline t = igmpv3();
  // Alice's last answer before 100 s is at 81.5 s, and a membership lasts 50 s.
  SECTION("a leave") {
    t.every(500ms, 36s, 217s, data(group, source));
    CHECK(account_of(t) == "192.0.2.11 35-215 leave; 198.51.100.1 36-216 leave");
  }
  SECTION("unanswered Queries, until the host answers again") {
    silence(t, alice, 100s, 180s);
    t.every(500ms, 36s, 132s, data(group, source));
    CHECK(account_of(t) ==
          "192.0.2.11 35-131 unanswered; 192.0.2.11 180-215 leave; 198.51.100.1 36-131 unanswered");
  }
  SECTION("no querier") {
    t.erase(100s, 241s);
    t.every(500ms, 36s, 132s, data(group, source));
    t.at(240s, data(ip("233.252.0.2"), source));
    CHECK(account_of(t) == "192.0.2.11 35-131 no-querier; 198.51.100.1 36-131 no-querier");
  }
  SECTION("nothing in IGMP") {
    t.every(500ms, 36s, 100s, data(group, source));
    CHECK(account_of(t) == "192.0.2.11 35-215 leave; 198.51.100.1 36-99 unknown");
  }
}

TEST_CASE("the account names the querier, who else stood, and an interval that is not stated") {
  Timeline t = election();
  t.edit<MembershipQuery>([](Frame& f) {
    f.datagram = ask({.from = f.datagram.source, .version = MembershipVersion::igmpv2});
  });
  t.erase(135s, 136s);
  const auto queriers = t.check().membership.at(0).queriers;
  REQUIRE(queriers.size() == 2);
  CHECK((queriers[0].address == rival && queriers[0].elected));
  CHECK((queriers[1].address == router && !queriers[1].elected));
  CHECK((queriers[1].period == 20s && !queriers[1].interval && queriers[1].response == 10s));
}

TEST_CASE("floods of groups, sources and hosts stop at a limit") {
  Timeline t = empty();
  t.settings.limits.records = 4000;
  t.settings.limits.nodes = 1000;
  std::string limit;
  const auto flood = [&](const auto& message) {
    for (std::uint32_t i = 1; i <= 1100; ++i) t.at(i * 1ms, message(i));
  };
  SECTION("groups") {
    flood(
        [](auto i) { return record(alice, FilterType::is_exclude, Address::v4(0xef000000 + i)); });
    limit = "it needs more than 4000 records";
  }
  SECTION("sources") {
    flood([](auto i) {
      return record(alice, FilterType::allow, channel, {Address::v4(0x0a000000 + i)});
    });
    limit = "a host names more than 1024 sources for a group";
  }
  SECTION("hosts") {
    flood([](auto i) { return record(Address::v4(0x0a000000 + i), FilterType::is_exclude); });
    limit = "it has more than 1000 nodes";
  }
  const Result result = t.check();
  CHECK(result.verdict == Verdict::incomplete);
  CHECK(result.unjudged == std::vector{limit});
}

}  // namespace msnip::timeline::lan
