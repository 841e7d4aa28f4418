#include <algorithm>

#include "src/model/router_solicitation.hpp"
#include "tests/model/router_script.hpp"

namespace msnip {
namespace {

RouterConfig one_port(Revision revision, std::string_view address = "192.0.2.5") {
  return {revision, {{ip(address)}}};
}

/// The bytes behind the checksum.
std::vector<std::uint8_t> body_of(const Timeline::Sent& sent) {
  return {sent.datagram.payload.begin() + 4, sent.datagram.payload.end()};
}

}  // namespace

TEST_CASE("each revision advertises in its own way in IPv4") {
  CHECK(RouterScript(one_port(Revision::idmr_00)).line.at(100s).take<Advertisement>().empty());
  for (const Revision revision : revisions::discovery.list()) {
    INFO(name(revision));
    RouterScript s(one_port(revision));
    const auto sent = s.line.take<Advertisement>();
    const Outgoing& datagram = sent.at(0).datagram;
    if (revision == Revision::idmr_01) {
      CHECK(datagram.destination == ip("224.0.0.2"));
      CHECK(body_of(sent[0]) == unhex("0000 0004 0102007d 02020002 0300 0405 08e8000000"));
    } else if (revision == Revision::magma_06) {
      CHECK(datagram.destination == ip("224.0.0.106"));
      CHECK(body_of(sent[0]) == unhex("007d 0002 0300 0402 08e8"));
    } else {
      CHECK(datagram.destination == ip("224.0.0.1"));
      CHECK(body_of(sent[0]) == unhex("0000 0004 0102007d 02020002 0300 0402 08e8"));
    }
    CHECK(datagram.payload[0] == (revision == Revision::magma_06 ? 0x30 : 0x24));
  }
}

TEST_CASE("in IPv6 the option rides in an ND Advertisement that makes no default router") {
  for (const Revision revision : revisions::holdtime_layout.list()) {
    RouterScript s(one_port(revision, "fe80::5"));
    const auto sent = s.line.take<NdAdvertisement>();
    const std::string option = revision <= Revision::magma_02 ? "fd00" : "fd01 000000000000";
    CHECK(body_of(sent.at(0)) == unhex("0000 0000 00000000 00000000" + option));
    CHECK(s.line.take<Advertisement>().size() == (revision == Revision::magma_06 ? 1 : 0));
  }
}

TEST_CASE("three initial Advertisements come first, then the period with its jitter") {
  for (const Revision revision : {Revision::magma_05, Revision::magma_06}) {
    RouterScript s(one_port(revision));
    const auto times = s.line.at(2000s).times<Advertisement>();
    std::vector<Duration> gaps;
    for (std::size_t i = 1; i < times.size(); ++i) gaps.push_back(times[i] - times[i - 1]);
    CHECK(std::max(gaps.at(0), gaps.at(1)) <= 2s);
    const auto [least, most] = std::ranges::minmax(std::span(gaps).subspan(2));
    const bool rfc = revision == Revision::magma_06;
    CHECK(least >= (rfc ? 19500ms : 15s));
    CHECK(most <= (rfc ? 20500ms : 20s));
    CHECK(most - least > 500ms);
  }
}

TEST_CASE("Solicitations get one answer between them, and stopping sends a Termination") {
  for (const std::string_view address : {"192.0.2.5", "fe80::5"}) {
    RouterScript s(one_port(Revision::magma_06, address));
    const Address asker = address == "fe80::5" ? ip("fe80::9") : s.source;
    s.line.at(10s).take<Advertisement>();
    s.line.hear(Solicitation{}, asker);
    s.line.hear(Solicitation{}, asker);
    CHECK(s.line.at(12s).take<Advertisement>().size() == 1);
    s.router.stop(s.line.context);
    CHECK(s.line.take<Termination>().size() == 1);
    CHECK_FALSE(s.router.next_deadline());
  }
}

TEST_CASE("a Router Solicitation is answered if its checksum is right") {
  RouterScript s(one_port(Revision::magma_03, "fe80::5"));
  s.line.at(5s).take<NdAdvertisement>();
  Outgoing solicitation = router_solicitation(ip("fe80::9"));
  s.line.hear(solicitation);
  CHECK(s.line.at(5500ms).take<NdAdvertisement>().size() == 1);
  solicitation.payload[3] ^= 1U;
  s.line.hear(solicitation);
  CHECK(s.line.at(10s).take<NdAdvertisement>().empty());
}

TEST_CASE("a new range is advertised at once, and a restart keeps it") {
  RouterScript s(one_port(Revision::magma_06));
  s.line.at(10s).take<Advertisement>();
  s.router.set_range(s.line.context, range_of({"239/8"}));
  s.router.start(s.line.context);
  const std::string line = "10 s: Advertisement: interval 20 s, MSNIP, 239.0.0.0/8";
  CHECK(s.line.lines<Advertisement>() == Lines{line, line});
}

TEST_CASE("the querier sends maps: periodic, and RV for a new host, GenID or range") {
  for (const Revision revision : revisions::range_map.list()) {
    RouterScript s(one_port(revision));
    CHECK(s.line.at(10s).lines<RangeMap>() == Lines{"0 s: Range Map: 232.0.0.0/8, holdtime 121 s"});
    s.solicit(500, 1);
    CHECK(s.line.at(11s).take<RangeMap>().size() == 2);
    s.solicit(500, 1);
    CHECK(s.line.at(20s).take<RangeMap>().empty());
    s.solicit(500, 2);
    CHECK(s.line.at(21s).take<RangeMap>().size() == 2);
    s.router.set_range(s.line.context, range_of({"239/8"}));
    CHECK(s.line.at(22s).take<RangeMap>().size() == 2);
    CHECK(s.line.at(100s).lines<RangeMap>() ==
          Lines{"60 s: Range Map: 239.0.0.0/8, holdtime 121 s"});

    s.line.hear(MembershipQuery{}, ip("192.0.2.1"));
    s.solicit(500, 3);
    CHECK(s.line.at(400s).times<RangeMap>() == std::vector<Duration>{355s});
  }
  CHECK(RouterScript(one_port(Revision::magma_00)).line.at(100s).take<RangeMap>().empty());
}

TEST_CASE("a routerless server queries and sends maps, and does not pose as a router") {
  RouterScript s({.revision = Revision::idmr_01, .routerless = true});
  s.line.at(10s);
  s.router.stop(s.line.context);
  CHECK(s.line.take<MembershipQuery>().size() == 2);
  CHECK(s.line.take<RangeMap>().size() == 2);
  CHECK(s.line.take<Advertisement>().empty());
  CHECK(s.line.take<Termination>().empty());
}

}  // namespace msnip
