#include "src/model/querier.hpp"

#include "tests/model/timeline.hpp"

namespace msnip {
namespace {

using Times = std::vector<Duration>;

struct QuerierScript {
  explicit QuerierScript(MembershipVersion version, const QueryTimers& timers = {},
                         std::string_view address = "192.0.2.5")
      : querier({ip(address), version, timers}) {}

  void hear_older(Duration time, GroupMessage::Kind kind) {
    line.at(time).hear(GroupMessage{kind, group}, member);
  }
  Times queries_until(Duration time) { return line.at(time).times<MembershipQuery>(); }
  std::vector<std::uint8_t> first_query() {
    return line.take<MembershipQuery>().at(0).datagram.payload;
  }

  const Address group = ip("239.1.1.1");
  const Address member = ip("192.0.2.20");
  QuerierMachine querier;
  Timeline line{querier};
};

}  // namespace

TEST_CASE("a querier's General Query has the bytes of its version") {
  using enum MembershipVersion;
  CHECK(QuerierScript(igmpv1).first_query() == unhex("11 00 eeff 00000000"));
  CHECK(QuerierScript(igmpv2).first_query() == unhex("11 64 ee9b 00000000"));
  CHECK(QuerierScript(igmpv3).first_query() == unhex("11 64 ec1e 00000000 02 7d 0000"));
  CHECK(QuerierScript(mldv1, {}, "fe80::5").first_query().size() == 24);
  CHECK(QuerierScript(mldv2, {}, "fe80::5").first_query().size() == 28);
  CHECK_THROWS_WITH(QuerierScript(igmpv1, {}, "fe80::5"), contains("no version like IGMPv1"));
}

TEST_CASE("a querier keeps the interval that it can state") {
  QuerierScript script(MembershipVersion::igmpv3, {.interval = 130s});
  CHECK(script.queries_until(300s) == Times{0s, 32s, 160s, 288s});
}

TEST_CASE("a querier yields to a lower address, and takes over by that one's timers") {
  QuerierScript script(MembershipVersion::igmpv3);
  const MembershipQuery rival{.max_response_code = 20, .flags = 3, .interval_code = 10};
  script.line.at(1s).hear(rival, ip("192.0.2.9"));
  script.line.hear(rival, ip("0.0.0.0"));
  CHECK(script.queries_until(40s) == Times{0s, 31250ms});
  script.line.hear(rival, ip("192.0.2.1"));
  script.hear_older(41s, GroupMessage::Kind::report);
  script.hear_older(42s, GroupMessage::Kind::leave);
  CHECK(script.queries_until(200s) == Times{71s, 196s});
}

TEST_CASE("a switch without an address yields to any router") {
  QuerierScript script(MembershipVersion::igmpv2, {}, "0.0.0.0");
  script.line.at(1s).hear(MembershipQuery{.max_response_code = 100, .filters = false},
                          ip("192.0.2.200"));
  CHECK(script.queries_until(300s) == Times{0s, 256s});
}

TEST_CASE("what follows a Leave depends on the querier's version and on the members'") {
  using enum MembershipVersion;
  using enum GroupMessage::Kind;
  struct Case {
    MembershipVersion version;
    GroupMessage::Kind joined_by;
    bool answered;
    Times queries;
  };
  for (const Case& row : {Case{igmpv3, report, false, {0s, 5s, 6s}},
                          {igmpv3, report, true, {0s, 5s, 6s}},
                          {igmpv2, report, false, {0s, 5s, 6s}},
                          {igmpv2, report, true, {0s, 5s}},
                          {igmpv2, igmpv1_report, false, {0s}},
                          {igmpv1, report, false, {0s}}}) {
    QuerierScript script(row.version);
    script.hear_older(1s, row.joined_by);
    script.hear_older(5s, leave);
    if (row.answered) script.hear_older(5500ms, report);
    CHECK(script.queries_until(8s) == row.queries);
    CHECK(script.querier.forwards({ip("198.51.100.1"), script.group}) ==
          (row.queries.size() < 3 || row.answered));
  }
}

}  // namespace msnip
