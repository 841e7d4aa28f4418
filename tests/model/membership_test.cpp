#include "src/model/membership.hpp"

#include "tests/model/timeline.hpp"

namespace msnip {
namespace {

/// Sources are letters, and '*' is the group's own timer.
class Table {
 public:
  void hear(Duration time, FilterType type, std::string_view letters) {
    std::vector<Address> sources;
    for (const char letter : letters) sources.push_back(channel(letter).source);
    const std::vector<FilterRecord> records{{type, group_, sources}};
    membership.receive(Time(time), {FilterReport{.records = records}}, Family::ipv4);
  }

  std::string questions() {
    std::set<char> letters;
    for (const Channel& asked : membership.take_questions()) {
      letters.insert(asked.source.is_unspecified() ? '*'
                                                   : static_cast<char>(asked.source.bytes()[3]));
    }
    return {letters.begin(), letters.end()};
  }

  /// When each timer runs out, such as "*:260 a:12 b:0". An excluded source's is 0.
  std::string timers() {
    std::map<char, Duration> ends;
    for (const char letter : std::string_view("*abcde")) {
      if (membership.holds(channel(letter))) ends[letter] = {};
    }
    while (const auto due = membership.next_deadline()) {
      for (auto& [letter, end] : ends) {
        if (membership.interest(channel(letter)) != Membership::Interest::none &&
            membership.holds(channel(letter))) {
          end = due->time_since_epoch();
        }
      }
      membership.advance(*due);
    }
    CHECK(membership.size() == 0);
    std::string text;
    for (const auto& [letter, end] : ends) {
      text.append(text.empty() ? "" : " ").append({letter, ':'}).append(std::to_string(end / 1s));
    }
    return text;
  }

  Membership membership;

 private:
  [[nodiscard]] Channel channel(char letter) const {
    return letter == '*' ? any_source(group_)
                         : Channel{Address::v4(static_cast<std::uint32_t>(letter)), group_};
  }

  Address group_ = ip("239.1.1.1");
};

struct Row {
  FilterType type;
  std::string timers;
  std::string questions;
};

}  // namespace

// The state dates from 0 s and the record comes at 10 s. So a timer ends at 260 if it is left
// alone, at 270 if it is set to the Group Membership Interval, and at 12 if a Query lowers it.

TEST_CASE("RFC 3376, 6.4: each record of {b, c} in INCLUDE {a, b}") {
  using enum FilterType;
  for (const Row& row : std::vector<Row>{
           {is_include, "a:260 b:270 c:270", ""},
           {is_exclude, "*:270 b:260 c:0", ""},
           {allow, "a:260 b:270 c:270", ""},
           {block, "a:260 b:12", "b"},
           {to_exclude, "*:270 b:12 c:0", "b"},
           {to_include, "a:12 b:270 c:270", "a"},
       }) {
    INFO("record type " << static_cast<int>(row.type));
    Table table;
    table.hear(0s, is_include, "ab");
    table.hear(10s, row.type, "bc");
    CHECK(table.questions() == row.questions);
    CHECK(table.timers() == row.timers);
  }
}

TEST_CASE("RFC 3376, 6.4: each record of {b, d, e} in EXCLUDE ({a, b}, {c, d})") {
  using enum FilterType;
  for (const Row& row : std::vector<Row>{
           {is_include, "*:260 a:260 b:270 c:0 d:270 e:270", ""},
           {is_exclude, "*:270 b:260 d:0 e:270", ""},
           {allow, "*:260 a:260 b:270 c:0 d:270 e:270", ""},
           {block, "*:260 a:260 b:12 c:0 d:0 e:12", "be"},
           {to_exclude, "*:270 b:12 d:0 e:12", "be"},
           {to_include, "*:12 a:12 b:270 c:0 d:270 e:270", "*a"},
       }) {
    INFO("record type " << static_cast<int>(row.type));
    Table table;
    table.hear(0s, is_exclude, "cd");
    table.hear(0s, allow, "ab");
    table.hear(10s, row.type, "bde");
    CHECK(table.questions() == row.questions);
    CHECK(table.timers() == row.timers);
  }
}

TEST_CASE("a router that is not the querier asks nothing and lowers no timer") {
  Table table;
  table.membership.querier = false;
  table.hear(0s, FilterType::allow, "ab");
  table.hear(10s, FilterType::block, "a");
  CHECK(table.questions().empty());
  CHECK(table.timers() == "a:260 b:260");
}

TEST_CASE("RFC 3376, 7.3.2: an older member makes the router ignore what would cut it off") {
  using enum GroupMessage::Kind;
  Table table;
  const auto hear_older = [&](Duration time, GroupMessage::Kind kind) {
    table.membership.receive(Time(time), {GroupMessage{kind, ip("239.1.1.1")}}, Family::ipv4);
  };
  const bool igmpv1 = GENERATE(false, true);
  hear_older(0s, igmpv1 ? igmpv1_report : report);
  table.hear(1s, FilterType::to_exclude, "b");
  table.hear(2s, FilterType::block, "c");
  table.hear(3s, FilterType::allow, "a");
  CHECK(table.questions().empty());
  CHECK(table.membership.mode(Time(260s), ip("239.1.1.1")) == MembershipVersion::igmpv3);
  hear_older(10s, leave);
  CHECK(table.questions() == (igmpv1 ? "" : "*a"));
  CHECK(table.timers() == (igmpv1 ? "*:261 a:263" : "*:12 a:12"));
}

}  // namespace msnip
