#include "tests/model/router_script.hpp"

namespace msnip {

TEST_CASE_METHOD(RouterScript, "the router's table: Not tracking") {
  SECTION("Receive HIS") {
    add();
    line.at(5s);
    solicit(50);
    CHECK(router.is_tracking(0, source));
    CHECK_FALSE(router.is_tracking(1, source));
    CHECK(reports_until(40s) == Lines{"5 s: Report: TRANSMIT 232.1.1.1, holdtime 50 s"});
  }
  SECTION("HIS timeout, receivers come, receivers leave") {
    add();
    line.at(5s);
    remove();
    CHECK(reports_until(500s).empty());
    CHECK_FALSE(router.is_tracking(0, source));
  }
}

TEST_CASE_METHOD(RouterScript, "the router's table: Tracking") {
  solicit();
  CHECK(reports_until(10s).empty());
  add();
  CHECK(reports_until(20s) == Lines{"10 s: Report: TRANSMIT 232.1.1.1, holdtime 111 s",
                                    "11 s: Report: TRANSMIT 232.1.1.1, holdtime 110 s"});
  SECTION("Receive HIS") {
    solicit(30);
    CHECK(reports_until(50s - 1ms) == Lines{"20 s: Report: TRANSMIT 232.1.1.1, holdtime 30 s"});
    CHECK(router.is_tracking(0, source));
    line.at(50s);
    CHECK_FALSE(router.is_tracking(0, source));
  }
  SECTION("HIS timeout, which also ends pending repeats") {
    line.at(120600ms);
    remove();
    CHECK(reports_until(200s) == Lines{"120.6 s: Report: HOLD 232.1.1.1, holdtime 0 s"});
    CHECK_FALSE(router.is_tracking(0, source));
  }
  SECTION("receivers leave") {
    remove();
    CHECK(reports_until(30s) == Lines{"20 s: Report: HOLD 232.1.1.1, holdtime 101 s",
                                      "21 s: Report: HOLD 232.1.1.1, holdtime 100 s"});
  }
}

TEST_CASE("a newer change cancels the repeats of the last") {
  RouterScript s({.timers = {.robustness = 3}});
  s.solicit();
  s.add();
  s.line.at(1200ms);
  s.remove();
  CHECK(s.reports_until(10s) == Lines{"0 s: Report: TRANSMIT 232.1.1.1, holdtime 121 s",
                                      "1 s: Report: TRANSMIT 232.1.1.1, holdtime 120 s",
                                      "1.2 s: Report: HOLD 232.1.1.1, holdtime 120 s",
                                      "2.2 s: Report: HOLD 232.1.1.1, holdtime 119 s",
                                      "3.2 s: Report: HOLD 232.1.1.1, holdtime 118 s"});
}

TEST_CASE("in the GenID layout the repeats fit one interval, and every HIS is answered") {
  for (const Revision revision : revisions::genid_layout.list()) {
    RouterScript s({.revision = revision, .timers = {.robustness = 4}});
    s.solicit();
    s.add();
    CHECK(s.reports_until(1s).size() == 4);
    s.line.at(60s);
    s.solicit();
    CHECK(s.reports_until(100s) == Lines{"60 s: Report: TRANSMIT 232.1.1.1"});
  }
}

TEST_CASE("Reports are split at 255 records and at the MTU") {
  struct Case {
    Revision revision;
    RouterInterface port;
    std::vector<std::size_t> sizes;
  };
  for (const Case& each : std::vector<Case>{
           {Revision::magma_06, {ip("192.0.2.5"), 9000}, {255, 45}},
           {Revision::magma_06, {ip("192.0.2.5"), 1500}, {183, 117}},
           {Revision::magma_00, {ip("192.0.2.5"), 1500}, {184, 116}},
           {Revision::magma_06, {ip("fe80::5"), 1500}, {72, 72, 72, 72, 12}},
       }) {
    RouterScript s({each.revision, {each.port}});
    const bool ipv4 = each.port.address.family() == Family::ipv4;
    const Address source = ipv4 ? s.source : ip("2001:db8::10");
    for (std::uint32_t i = 0; i < 300; ++i) {
      s.router.add_channel(s.line.context, source,
                           ipv4 ? Address::v4(0xe8010000 + i) : Address::v6(0xff3eULL << 48U, i));
    }
    s.line.hear(His{.holdtime = 121, .genid = 0}, source);
    std::vector<std::size_t> sizes;
    for (const auto& sent : s.line.take<Report>()) {
      sizes.push_back(sent.message.as<Report>()->records.size());
      CHECK(sent.datagram.destination == source);
    }
    CHECK(sizes == each.sizes);
  }
}

TEST_CASE("what a router drops, and what it puts up with") {
  for (const Revision revision : {Revision::magma_03, Revision::magma_04}) {
    RouterScript s({.revision = revision});
    s.add();
    const auto answers = [&](const Outgoing& his) {
      s.line.hear(his);
      return !s.line.take<Report>().empty();
    };
    Outgoing his = datagram_of(His{.holdtime = 121}, s.source);
    CHECK(answers(his));
    CHECK(answers(datagram_of(His{.reserved = 0xff, .holdtime = 121}, s.source)));
    CHECK(answers(datagram_of(His{.holdtime = 121, .genid = 0}, s.source)));
    his.router_alert = false;
    CHECK(answers(his) == (revision == Revision::magma_03));
    his.router_alert = true;
    his.payload[2] ^= 1U;
    CHECK_FALSE(answers(his));
    his.payload = unhex("2400 dbff");
    CHECK_FALSE(answers(his));
  }
}

TEST_CASE_METHOD(RouterScript, "only managed groups are reported, as the range changes") {
  router.add_channel(line.context, source, ip("239.1.1.1"));
  add();
  solicit();
  CHECK(reports_until(10s) == Lines{"0 s: Report: TRANSMIT 232.1.1.1, holdtime 121 s"});
  router.set_range(line.context, range_of({"239/8"}));
  CHECK(reports_until(20s) == Lines{"10 s: Report: TRANSMIT 239.1.1.1, holdtime 111 s",
                                    "11 s: Report: TRANSMIT 239.1.1.1, holdtime 110 s"});
  remove();
  solicit();
  CHECK(reports_until(30s) == Lines{"20 s: Report: TRANSMIT 239.1.1.1, holdtime 121 s"});
}

TEST_CASE("forged floods fill a router only to its limits, and what it holds lives on") {
  RouterScript s({.max_sources = 4, .max_channels = 8});
  s.solicit();
  s.hear_receiver(FilterType::allow);
  for (const Duration time : {100s, 200s, 300s}) {
    s.line.at(time);
    for (std::uint32_t i = 1; i <= 50; ++i) {
      s.line.hear(His{.holdtime = 999}, Address::v4(i));
      s.line.hear(filter_report(s.receiver, FilterType::allow, s.group, {Address::v4(i)}), 1);
      s.line.hear(filter_report(s.receiver, FilterType::is_exclude, Address::v4(0xef000000 + i),
                                {s.source}),
                  1);
    }
    CHECK(s.router.records() == 4 + 8);
    s.hear_receiver(FilterType::is_include);
    s.line.take<Report>();
    s.solicit();
    CHECK(s.line.take<Report>().size() == 1);
  }
  s.line.at(2000s);
  CHECK(s.router.records() == 0);
}

TEST_CASE("a router refuses a configuration that cannot work") {
  const auto make = [](RouterConfig config) { return RouterScript(std::move(config)).revision; };
  CHECK_THROWS_WITH(Router({}), contains("needs an interface"));
  CHECK_THROWS_WITH(make({.interfaces = {{ip("2001:db8::1")}}}), contains("link-local"));
  CHECK_THROWS_WITH(make({.interfaces = {{ip("192.0.2.1"), 20}}}), contains("MTU"));
  CHECK_THROWS_WITH(make({.range = range_of({"10/8"})}), contains("not a range of IPv4 groups"));
  CHECK_THROWS_WITH(make({.range = range_of({"224/4"})}), contains("224.0.0.0/24"));
  CHECK_NOTHROW(make({.revision = Revision::magma_01, .range = range_of({"224/4"})}));
  CHECK_THROWS_WITH(make({.advertisement_interval = 3s}), contains("from 4 s to 180 s"));
  CHECK_THROWS_WITH(make({.query_interval = 5s, .query_response = 5s}), contains("response"));
}

}  // namespace msnip
