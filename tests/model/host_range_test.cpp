#include "src/model/router_solicitation.hpp"
#include "tests/model/host_script.hpp"

namespace msnip {

TEST_CASE("without a router, only magma-00 and magma-01 manage 232/8") {
  for (const Revision revision : revisions::msnip.list()) {
    const bool managed = revision == Revision::magma_00 || revision == Revision::magma_01;
    HostScript s({.revision = revision});
    CHECK(s.host.managed_range().to_string() == (managed ? "232.0.0.0/8" : "no range"));
    s.line.hear(advertisement_from(s.router, std::nullopt));
    CHECK(s.host.managed_range().empty());
  }
}

TEST_CASE("the idmr revisions take the range from maps, and the others from Advertisements") {
  for (const Revision revision : revisions::msnip.list()) {
    HostScript s({.revision = revision});
    const std::vector<Range> ranges{{ip("232.1.0.0"), 16}};
    s.line.hear(RangeMap{.holdtime = 121, .ranges = ranges}, s.router);
    s.manage("232.2/16");
    const bool idmr = revision <= Revision::idmr_01;
    CHECK(s.host.managed_range() == range_of({idmr ? "232.1/16" : "232.2/16"}));
    CHECK(s.line.take<Solicitation>().size() == (idmr ? 0 : 1));
  }
}

TEST_CASE("a map replaces the one before, whoever sent it, and runs out") {
  HostScript s({.revision = Revision::idmr_01});
  const std::vector<Range> first{{ip("232.0.0.0"), 8}};
  const std::vector<Range> second{{ip("239.0.0.0"), 8}};
  s.line.hear(RangeMap{.holdtime = 500, .ranges = first}, s.router);
  s.line.at(10s).hear(RangeMap{.holdtime = 21, .ranges = second}, s.other_router);
  s.line.at(31s - 1ms);
  CHECK(s.host.managed_range() == range_of({"239/8"}));
  s.line.at(31s);
  CHECK(s.host.managed_range().empty());
}

TEST_CASE_METHOD(HostScript, "a router is dead after three intervals and their jitter") {
  manage();
  line.at(553s);
  CHECK(state() == SourceState::hold);
  line.at(554s);
  CHECK(state() == SourceState::no_info);
}

TEST_CASE_METHOD(HostScript, "one router without MSNIP makes the source flood, until it goes") {
  line.hear(advertisement_from(other_router, std::nullopt));
  line.at(1s);
  manage();
  CHECK(state() == SourceState::no_info);
  line.take<Solicitation>();
  line.hear(Termination{}, other_router);
  line.hear(Termination{}, other_router);
  CHECK(line.take<Solicitation>().size() == 1);
  line.at(553s);
  CHECK(state() == SourceState::no_info);
  line.at(554s);
  CHECK(state() == SourceState::hold);
}

TEST_CASE_METHOD(HostScript, "a Termination that the router belies changes nothing") {
  manage();
  line.hear(Termination{}, router);
  line.at(2s);
  CHECK(state() == SourceState::hold);
  manage();
  line.at(555s);
  CHECK(state() == SourceState::hold);
}

TEST_CASE("in IPv6 a Termination leaves the router its default dead interval") {
  const std::vector<NdOption> options{{.operation = true}};
  Host host({.addresses = {ip("2001:db8::10")}});
  Timeline line(host);
  line.hear(NdAdvertisement{.options = options}, ip("fe80::1"));
  line.hear(Termination{}, ip("fe80::1"));
  line.at(61s);
  CHECK_FALSE(host.managed_range().empty());
  line.at(62s);
  CHECK(host.managed_range().empty());
}

TEST_CASE("a range that is given is managed without a router, and whatever one advertises") {
  Host host({.addresses = {ip("192.0.2.10")}, .range = range_of({"239/8"})});
  Timeline line(host);
  CHECK(host.state({}, ip("239.1.1.1")) == SourceState::hold);
  line.hear(advertisement_from(ip("192.0.2.1"), range_of({"232/8"})));
  CHECK(host.managed_range() == range_of({"239/8"}));
}

TEST_CASE_METHOD(HostScript, "224.0.0.0/24 is never managed") {
  manage("224/4");
  CHECK(host.state(source, ip("224.0.0.251")) == SourceState::no_info);
  CHECK(host.state(source, ip("224.0.1.1")) == SourceState::hold);
}

TEST_CASE("in IPv6 the Operation option turns on ff3x::/32, and a plain router does not veto it") {
  HostScript s({.addresses = {ip("2001:db8::10")}});
  CHECK(is_router_solicitation(s.line.context.output.at(0).datagram.view()));
  const std::vector<NdOption> options{{.operation = true}};
  s.line.hear(NdAdvertisement{.lifetime = 30, .options = options}, ip("fe80::1"));
  s.line.at(1s).hear(NdAdvertisement{.lifetime = 1800}, ip("fe80::2"));
  CHECK(s.host.managed_range().to_string() == "ff3x::/32");
  s.line.at(30s);
  CHECK(s.host.managed_range().empty());
}

TEST_CASE("forged Advertisements fill a host only to its limit") {
  HostScript s({.max_routers = 1});
  s.manage();
  s.line.at(1s).hear(advertisement_from(s.other_router, range_of({"239/8"})));
  CHECK(s.host.managed_range() == range_of({"232/8"}));
}

}  // namespace msnip
