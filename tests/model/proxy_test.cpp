#include "src/model/proxy.hpp"

#include "tests/model/timeline.hpp"

namespace msnip {
namespace {

struct ProxyScript {
  const Address router = ip("192.0.2.1");
  const Address source = ip("198.51.100.10");
  Proxy proxy{{.upstream = ip("192.0.2.2"), .downstream = ip("198.51.100.1")}};
  Timeline line{proxy};
};

}  // namespace

TEST_CASE_METHOD(ProxyScript, "a proxy relays HISs up and Reports down, as they are") {
  const Outgoing his = datagram_of(His{.holdtime = 121}, source);
  const Outgoing report = datagram_of(Report{.holdtime = 121}, router, source);
  Outgoing broken = his;
  broken.payload[2] ^= 1U;
  line.hear(broken, 1);
  for (const Port port : {0U, 1U}) {
    line.hear(his, port);
    line.hear(report, port);
  }
  const auto up = line.take<His>();
  const auto down = line.take<Report>();
  REQUIRE(up.size() == 1);
  REQUIRE(down.size() == 1);
  CHECK(up[0].port == 0);
  CHECK(down[0].port == 1);
  CHECK(static_cast<const Envelope&>(up[0].datagram) == his);
  CHECK(up[0].datagram.payload == his.payload);
  CHECK(static_cast<const Envelope&>(down[0].datagram) == report);
}

TEST_CASE_METHOD(ProxyScript, "a proxy offers downstream what it is offered upstream") {
  const auto first_line_until = [&](Duration time) {
    return line.at(time).lines<Advertisement>().at(0);
  };
  CHECK(line.take<Solicitation>().at(0).port == 0);
  CHECK_THAT(first_line_until(10s), contains("2 s: ") && !contains("232"));
  line.hear(advertisement_from(router, range_of({"232.1/16"})), 0);
  CHECK(first_line_until(20s) == "10 s: Advertisement: interval 20 s, MSNIP, 232.1.0.0/16");
  line.hear(advertisement_from(source, range_of({"239/8"})), 1);
  CHECK_THAT(first_line_until(50s), contains("232.1.0.0/16"));
  line.hear(Termination{}, router, {}, 0);
  line.at(563s).take<Advertisement>();
  CHECK_THAT(first_line_until(570s), contains("563.5 s: ") && !contains("232"));
}

TEST_CASE("the idmr revisions have no proxy") {
  CHECK_THROWS_WITH(Proxy({Revision::idmr_01, ip("192.0.2.2"), ip("198.51.100.1")}),
                    contains("idmr-01 has no proxies"));
}

}  // namespace msnip
