#include "tests/model/router_script.hpp"

namespace msnip {
namespace {

struct Tracked : RouterScript {
  explicit Tracked(RouterConfig config = {}) : RouterScript(std::move(config)) {
    solicit(1000);
    line.hear(PimHello{}, receiver, {}, 1);
  }

  void hear_pim(bool join, const Address& upstream = ip("198.51.100.5"), std::uint8_t flags = 4) {
    const std::vector<PimSource> sources{{source, flags}};
    std::vector<PimGroup> groups{{group}};
    (join ? groups[0].joins : groups[0].prunes) = sources;
    line.hear(PimJoinPrune{.upstream = upstream, .holdtime = 210, .groups = groups}, receiver, {},
              1);
  }

  /// The first of each set of repeats, such as "10 s TRANSMIT".
  Lines changes_until(Duration time) {
    Lines changes;
    const Lines all = reports_until(time);
    for (std::size_t i = 0; i < all.size(); i += 2) {
      const bool hold = all[i].find("HOLD") != std::string::npos;
      changes.push_back(all[i].substr(0, all[i].find(':')) + (hold ? " HOLD" : " TRANSMIT"));
    }
    return changes;
  }

  std::vector<Timeline::Sent> queries_until(Duration time) {
    auto sent = line.at(time).take<MembershipQuery>();
    std::erase_if(sent, [](const Timeline::Sent& each) { return each.port != 1; });
    return sent;
  }
};

}  // namespace

TEST_CASE_METHOD(Tracked, "a join on another link is TRANSMIT, and silence ends it") {
  line.at(10s);
  hear_receiver(FilterType::allow);
  CHECK(changes_until(500s) == Lines{"10 s TRANSMIT", "270 s HOLD"});
}

TEST_CASE_METHOD(Tracked, "a leave is asked about RV times, and is HOLD unless someone answers") {
  hear_receiver(FilterType::allow);
  queries_until(10s);
  hear_receiver(FilterType::block);
  const bool answered = GENERATE(false, true);
  line.at(10500ms);
  hear_receiver(answered ? FilterType::is_include : FilterType::block);

  const auto queries = queries_until(20s);
  REQUIRE(queries.size() == 2);
  CHECK(queries[0].datagram.destination == group);
  CHECK(*queries[0].message.as<MembershipQuery>()->sources.begin() == source);
  CHECK(queries[0].message.as<MembershipQuery>()->max_response(Family::ipv4) == 1s);
  CHECK(queries[1].time == 11s);
  CHECK(queries[1].message.as<MembershipQuery>()->suppresses_timers() == answered);
  CHECK(changes_until(20s) ==
        (answered ? Lines{"0 s TRANSMIT"} : Lines{"0 s TRANSMIT", "12 s HOLD"}));
}

TEST_CASE_METHOD(Tracked, "a channel lasts while any link or the operator wants it") {
  hear_receiver(FilterType::allow);
  hear_pim(true);
  add();
  line.at(10s);
  hear_receiver(FilterType::block);
  line.at(20s);
  remove();
  line.at(30s);
  hear_pim(false);
  CHECK(changes_until(100s) == Lines{"0 s TRANSMIT", "30 s HOLD"});
}

TEST_CASE_METHOD(Tracked, "a Prune waits to be overridden where there is another neighbour") {
  line.hear(PimHello{}, ip("198.51.100.21"), {}, 1);
  hear_pim(true);
  line.at(10s);
  hear_pim(false);
  line.at(12s);
  hear_pim(true);
  line.at(30s);
  hear_pim(false);
  CHECK(changes_until(100s) == Lines{"0 s TRANSMIT", "33 s HOLD"});
}

TEST_CASE_METHOD(Tracked, "a join counts only while its sender's Hello is in force") {
  line.at(105s);
  hear_pim(true);
  CHECK(changes_until(200s).empty());
}

TEST_CASE_METHOD(Tracked, "only (S,G) joins that name this router count, for their holdtime") {
  hear_pim(true, ip("198.51.100.6"));
  hear_pim(true, ip("198.51.100.5"), 7);
  line.at(10s);
  hear_pim(true);
  CHECK(changes_until(500s) == Lines{"10 s TRANSMIT", "220 s HOLD"});
}

TEST_CASE("a routerless server takes no PIM join") {
  Tracked s({.routerless = true});
  s.hear_pim(true);
  s.line.at(10s);
  s.hear_receiver(FilterType::allow);
  CHECK(s.changes_until(20s) == Lines{"10 s TRANSMIT"});
}

TEST_CASE("EXCLUDE mode counts only outside the SSM range") {
  Tracked s({.range = range_of({"232/8", "239/8"})});
  const auto hear = [&](FilterType type, const Address& group, const std::vector<Address>& list) {
    s.line.hear(filter_report(s.receiver, type, group, list), 1);
  };
  hear(FilterType::to_exclude, s.group, {});
  s.line.hear(GroupMessage{.group = s.group}, s.receiver, {}, 1);
  hear(FilterType::to_exclude, ip("239.1.1.2"), {s.source});
  CHECK(s.changes_until(10s).empty());

  s.hear_receiver(FilterType::allow);
  hear(FilterType::is_exclude, s.group, {});
  CHECK(s.changes_until(20s) == Lines{"10 s TRANSMIT"});

  hear(FilterType::to_exclude, ip("239.1.1.1"), {});
  CHECK(s.changes_until(30s) == Lines{"20 s TRANSMIT"});
  s.solicit(1000);
  CHECK(s.reports_until(30s) ==
        Lines{"30 s: Report: TRANSMIT 232.1.1.1, TRANSMIT 239.1.1.1, holdtime 1000 s"});
  hear(FilterType::to_include, ip("239.1.1.1"), {});
  CHECK(s.changes_until(40s) == Lines{"32 s HOLD"});
}

TEST_CASE_METHOD(Tracked, "the lowest address queries, and a silent querier is replaced") {
  line.at(100s).hear(MembershipQuery{}, ip("198.51.100.9"), {}, 1);
  line.hear(MembershipQuery{}, ip("0.0.0.0"), {}, 1);
  CHECK(router.is_querier(1));
  line.at(200s).hear(MembershipQuery{.flags = 3, .interval_code = 20}, ip("198.51.100.1"), {}, 1);
  CHECK_FALSE(router.is_querier(1));
  CHECK(router.is_querier(0));
  std::vector<Duration> times;
  for (const auto& query : queries_until(400s)) times.push_back(query.time);
  CHECK(times == std::vector<Duration>{0s, 31250ms, 156250ms, 265s, 390s});
}

TEST_CASE_METHOD(Tracked, "a router that is not the querier waits to hear the querier ask") {
  const Address querier = ip("198.51.100.1");
  line.hear(MembershipQuery{}, querier, {}, 1);
  hear_receiver(FilterType::allow);
  queries_until(10s);
  hear_receiver(FilterType::block);
  const std::vector sources{source};
  line.at(20s).hear(MembershipQuery{.max_response_code = 10, .group = group, .sources = sources},
                    querier, {}, 1);
  CHECK(changes_until(30s) == Lines{"0 s TRANSMIT", "22 s HOLD"});
  CHECK(queries_until(30s).empty());
}

TEST_CASE("long query timers go on the wire in their floating-point form") {
  for (const Address& address : {ip("192.0.2.5"), ip("fe80::5")}) {
    RouterScript s({.interfaces = {{address}}, .query_interval = 31744s, .query_response = 64s});
    const auto sent = s.line.take<MembershipQuery>();
    const auto& query = *sent.at(0).message.as<MembershipQuery>();
    CHECK(query.interval() == 31744s);
    CHECK(query.max_response(address.family()) == 64s);
  }
}

}  // namespace msnip
