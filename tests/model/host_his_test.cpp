#include <set>

#include "tests/model/host_script.hpp"

namespace msnip {

using Durations = std::vector<Duration>;

TEST_CASE("a host starts with RV HISs one interval apart, then keeps its period") {
  HostScript s({.timers = {.robustness = 3, .his_interval = 20s}});
  CHECK(s.line.at(42s).lines<His>() == Lines{"0 s: HIS: holdtime 61 s", "1 s: HIS: holdtime 61 s",
                                             "2 s: HIS: holdtime 61 s", "22 s: HIS: holdtime 61 s",
                                             "42 s: HIS: holdtime 61 s"});
}

TEST_CASE("in the GenID layout they fit one interval, and the last GenID stays") {
  for (const Revision revision : revisions::genid_layout.list()) {
    HostScript s({.revision = revision, .timers = {.robustness = 4}});
    const auto sent = s.line.at(125s).take<His>();
    REQUIRE(sent.size() == 6);
    CHECK(sent[3].time <= 1s);
    CHECK(sent[4].time == sent[3].time + 60s);
    std::set<std::uint16_t> genids;
    for (const auto& each : sent) genids.insert(each.message.as<His>()->genid.value());
    CHECK(genids.size() == 4);
    CHECK(sent[5].message.as<His>()->genid == sent[3].message.as<His>()->genid);
  }
}

TEST_CASE("an HIS has the drafts' headers, and is padded on request") {
  for (const bool pad : {false, true}) {
    HostScript s({.addresses = {ip("2001:db8::10")}, .pad_his = pad});
    const auto sent = s.line.take<His>();
    CHECK(static_cast<const Envelope&>(sent.at(0).datagram) ==
          Envelope{ip("2001:db8::10"), ip("ff02::16"), ip_protocol::icmpv6, 1, true});
    CHECK(sent.at(0).datagram.payload.size() == (pad ? 8 : 6));
  }
  HostScript genid({.revision = Revision::idmr_01, .pad_his = true});
  CHECK(genid.line.take<His>().at(0).datagram.payload.size() == 8);
}

TEST_CASE("a suppressing host solicits only while it has a registration") {
  HostScript s({.suppress_his = true});
  s.line.at(100s);
  s.add(1);
  s.line.at(110s);
  s.add(2);
  s.host.close(1);
  s.line.at(170s);
  s.host.deregister_source(2, {}, s.group);
  CHECK(s.line.at(500s).times<His>() == Durations{100s, 101s, 161s});
}

TEST_CASE("a filtering stack holds back what nobody wants, registered or not") {
  for (const bool filter : {false, true}) {
    HostScript s({.filter = filter});
    CHECK(s.host.may_send(s.source, s.group));
    s.manage();
    CHECK(s.host.may_send(s.source, s.group) == !filter);
    CHECK(s.host.may_send(s.source, ip("239.1.1.1")));
    s.transmit();
    CHECK(s.host.may_send(s.source, s.group));
  }
}

TEST_CASE("an unexpected Query brings one HIS, and leaves the period alone") {
  for (const bool answers : {false, true}) {
    HostScript s({.answer_queries = answers});
    s.line.at(5s).hear(MembershipQuery{}, s.router);
    s.line.at(10s).hear(MembershipQuery{}, s.router);
    CHECK(s.line.at(20s).times<His>() == Durations{0s, 1s});
    s.line.hear(MembershipQuery{}, s.other_router);
    s.line.hear(MembershipQuery{}, s.other_router);
    CHECK(s.line.at(21s).take<His>().size() == (answers ? 1 : 0));
    CHECK(s.line.at(100s).times<His>() == Durations{61s});
  }
}

TEST_CASE("a host that holds off waits for a router, or for its time to pass") {
  HostScript s({.hold_off = GENERATE(Duration(2s), Duration::max())});
  s.add(1);
  s.host.register_source(s.line.context, 2, {}, ip("239.1.1.1"));
  s.line.at(1s);
  CHECK(s.told().empty());
  s.manage();
  CHECK(s.told() == "start 2");
}

TEST_CASE("without a router, holding off ends in flooding unless it is for ever") {
  for (const Duration patience : {Duration(2s), Duration::max()}) {
    HostScript s({.hold_off = patience});
    s.add(1);
    s.line.at(patience == 2s ? patience : 1h);
    CHECK(s.told() == (patience == 2s ? "start 1" : ""));
  }
}

TEST_CASE("a host refuses a configuration that cannot work") {
  const std::vector addresses{ip("192.0.2.10")};
  CHECK_THROWS_WITH(Host({}), contains("needs an address"));
  CHECK_THROWS_WITH(Host({Revision::magma_00, {ip("fe80::1")}}), contains("no IPv6"));
  CHECK_THROWS_WITH(Host({Revision::dwr_00, addresses}), contains("no revision of MSNIP"));
  CHECK_THROWS_WITH(Host({.addresses = {addresses[0], ip("fe80::1")}}), contains("IPv4"));
  CHECK_THROWS_WITH(Host({.addresses = addresses, .timers = {0}}), contains("robustness"));
  CHECK_THROWS_WITH(Host({.addresses = addresses, .timers = {2, 10h}}), contains("holdtime"));
  CHECK_THROWS_WITH(Host({.addresses = addresses, .suppress_his = true, .filter = true}),
                    contains("cannot also filter"));
}

}  // namespace msnip
