#include "src/model/member.hpp"

#include <array>

#include "tests/model/timeline.hpp"

namespace msnip {
namespace {

using Version = MembershipVersion;

/// A member of one group's family, with a querier to ask it. Sources are letters.
class MemberScript {
 public:
  explicit MemberScript(Family family, Version version = Version::igmpv3)
      : MemberScript({ip(family == Family::ipv4 ? "192.0.2.20" : "fe80::20"), version}) {}
  explicit MemberScript(const MemberConfig& config)
      : ipv4_(config.address.family() == Family::ipv4), member(config) {}

  /// Such as "+a-b": joins a and leaves b. '*' is every source, "!a" blocks a and "?a" unblocks it.
  void wish(std::string_view changes) {
    for (; !changes.empty(); changes.remove_prefix(2)) {
      const Address from = source(changes[1]);
      if (changes[0] == '+') member.join(line.context, from, group);
      if (changes[0] == '-') member.leave(line.context, from, group);
      if (changes[0] == '!' || changes[0] == '?')
        member.block(line.context, from, group, changes[0] == '!');
    }
  }
  void ask(const Address& about, std::string_view letters = {}, Version version = Version::igmpv3) {
    std::vector<Address> sources;
    for (const char letter : letters) sources.push_back(source(letter));
    const std::uint16_t second = ipv4_ ? 10 : 1000;
    line.hear(
        MembershipQuery{.max_response_code = version == Version::igmpv1 ? std::uint16_t{} : second,
                        .group = about.is_unspecified() ? group.masked(0) : about,
                        .filters = version == Version::igmpv3,
                        .sources = sources},
        querier);
  }
  /// What it sends in the next while, such as "ALLOW(a) BLOCK(b), v2, leave".
  std::string sends(Duration wait = 11s) {
    static constexpr std::array types{"", "IS_IN", "IS_EX", "TO_IN", "TO_EX", "ALLOW", "BLOCK"};
    static constexpr std::array kinds{"v1", "v2", "leave"};
    line.at(line.context.now.time_since_epoch() + wait);
    std::string text;
    for (const auto& sent : line.take<FilterReport>()) {
      text += text.empty() ? "" : ",";
      for (const FilterRecord& record : sent.message.as<FilterReport>()->records) {
        text.append(text.empty() ? "" : " ")
            .append(types.at(static_cast<std::size_t>(record.type))) += '(';
        for (const Address& from : record.sources)
          text += static_cast<char>(from.bytes()[ipv4_ ? 3 : 15]);
        text += ')';
      }
    }
    for (const auto& sent : line.take<GroupMessage>()) {
      text.append(text.empty() ? "" : ", ") +=
          kinds.at(static_cast<std::size_t>(sent.message.as<GroupMessage>()->kind));
    }
    return text;
  }
  void settle(std::string_view changes) {
    wish(changes);
    sends();
  }

 private:
  [[nodiscard]] Address source(char letter) const {
    if (letter == '*') return {};
    const std::uint32_t id = static_cast<unsigned char>(letter);
    return ipv4_ ? Address::v4(0xc6336400 | id) : Address::v6(0x2001'0db8ULL << 32U, id);
  }
  bool ipv4_;

 public:
  const Address group = ip(ipv4_ ? "239.1.1.1" : "ff1e::1");
  const Address querier = ip(ipv4_ ? "192.0.2.1" : "fe80::1");
  Member member;
  Timeline line{member};
};

}  // namespace

TEST_CASE("a member announces each change twice, by the table of RFC 3376, 5.1") {
  using Change = std::array<std::string, 3>;
  const Family family = GENERATE(Family::ipv4, Family::ipv6);
  for (const auto& [before, change, record] : {Change{"", "+a+b", "ALLOW(ab)"},
                                               {"+a+b", "-a+c", "ALLOW(c) BLOCK(a)"},
                                               {"+*!a!b", "?a!c", "ALLOW(a) BLOCK(c)"},
                                               {"+a", "+*!b", "TO_EX(b)"},
                                               {"+*!a", "-*+b", "TO_IN(b)"},
                                               {"+*!a", "+a", "ALLOW(a)"},
                                               {"+*", "-*", "TO_IN()"}}) {
    MemberScript script(family);
    script.settle(before);
    script.wish(change);
    CHECK(script.sends(1s) == std::string(record).append(", ").append(record));
    CHECK(script.sends().empty());
  }
}

TEST_CASE("a change merges with the repeats of the last") {
  MemberScript script(Family::ipv4);
  script.wish("+a");
  CHECK(script.sends(1ms) == "ALLOW(a)");
  script.wish("+b");
  CHECK(script.sends() == "ALLOW(ab), ALLOW(b)");
  script.wish("+*");
  CHECK(script.sends(1ms) == "TO_EX()");
  script.wish("!c");
  CHECK(script.sends() == "TO_EX(c), BLOCK(c)");
  script.wish("+d");
  CHECK(script.sends().empty());
}

TEST_CASE("a member answers by the table of RFC 3376, 5.2") {
  using Question = std::array<std::string, 3>;
  const Family family = GENERATE(Family::ipv4, Family::ipv6);
  for (const auto& [state, asked, answer] : {Question{"+a+b", "", "IS_IN(ab)"},
                                             {"+a+b", "bc", "IS_IN(b)"},
                                             {"+a+b", "c", ""},
                                             {"+*!a", "", "IS_EX(a)"},
                                             {"+*!a", "ab", "IS_IN(b)"},
                                             {"+*!a", "a", ""},
                                             {"", "", ""}}) {
    MemberScript script(family);
    script.settle(state);
    script.ask(script.group, asked);
    CHECK(script.sends(1s) == answer);
  }
}

TEST_CASE("Queries that overlap get one answer") {
  MemberScript script(Family::ipv4);
  script.settle("+a+b+c");
  script.ask(script.group, "a");
  script.ask(script.group, "b");
  CHECK(script.sends() == "IS_IN(ab)");
  script.ask(script.group, "a");
  script.ask(script.group);
  CHECK(script.sends() == "IS_IN(abc)");
  script.ask({});
  script.ask({});
  CHECK(script.sends() == "IS_IN(abc)");
}

TEST_CASE("a member falls back while an older querier is present") {
  MemberScript script(GENERATE(Family::ipv4, Family::ipv6));
  script.settle("+a");
  script.ask({}, {}, Version::igmpv2);
  CHECK(script.sends() == "v2");
  script.ask({});
  CHECK(script.sends() == "v2");
  script.wish("-a");
  CHECK(script.sends() == "leave");
  script.wish("+*");
  CHECK(script.sends() == "v2, v2");
  script.line.at(11s + 251s);
  script.ask({});
  CHECK(script.sends() == "IS_EX()");
}

TEST_CASE("an older group Query makes a member fall back in MLD, and not in IGMP") {
  const Family family = GENERATE(Family::ipv4, Family::ipv6);
  MemberScript script(family);
  script.settle("+*");
  script.ask(script.group, {}, Version::igmpv2);
  CHECK(script.sends() == (family == Family::ipv4 ? "IS_EX()" : "v2"));
}

TEST_CASE("under an IGMPv1 querier there is no Leave") {
  MemberScript script(Family::ipv4, GENERATE(Version::igmpv1, Version::igmpv2, Version::igmpv3));
  script.settle("+*");
  script.ask({}, {}, Version::igmpv1);
  CHECK(script.sends(10s) == "v1");
  script.wish("-*");
  CHECK(script.sends().empty());
}

TEST_CASE("an older member yields to another's Report, and then leaves in silence") {
  MemberScript script(GENERATE(Family::ipv4, Family::ipv6), Version::igmpv2);
  script.settle("+*");
  script.ask({}, {});
  script.line.hear(GroupMessage{.group = script.group}, script.querier);
  CHECK(script.sends().empty());
  script.wish("-*");
  CHECK(script.sends().empty());
}

TEST_CASE("a member reports again once its address is usable") {
  MemberScript script({.address = ip("fe80::20"), .address_detection = 2s});
  script.wish("+*");
  std::vector<Address> senders;
  for (const auto& sent : script.line.at(5s).take<FilterReport>())
    senders.push_back(sent.datagram.source);
  CHECK(senders == std::vector{ip("::"), ip("::"), ip("fe80::20"), ip("fe80::20")});
}

TEST_CASE("a long record is split, or cut if it excludes") {
  GroupRecord record{FilterType::allow, ip("239.1.1.1"), std::vector(400, ip("192.0.2.9"))};
  const auto split = pack_records({&record, 1}, Family::ipv4, 1500);
  REQUIRE(split.size() == 2);
  CHECK(split[0].at(0).sources.size() == 365);
  CHECK(split[1].at(0).sources.size() == 35);
  record.type = FilterType::to_exclude;
  CHECK(pack_records({&record, 1}, Family::ipv4, 1500).size() == 1);
}

}  // namespace msnip
