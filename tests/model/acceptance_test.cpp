#include "src/model/acceptance.hpp"

#include <functional>

#include "tests/model/timeline.hpp"

namespace msnip {
namespace {

using Flaw = std::function<void(Envelope&)>;

/// The fate of a message with each of these flaws: none, no Router Alert, hop limit 64, another
/// group, and a global source. It is 'x' if it must be dropped, '?' if it may be, and else '.'.
std::string fates(const Message& message, std::string_view from,
                  Revisions speaks = revisions::all) {
  const bool ipv4 = ip(from).family() == Family::ipv4;
  std::string text;
  for (const Flaw& flaw : std::vector<Flaw>{
           [](Envelope&) {}, [](Envelope& headers) { headers.router_alert = false; },
           [](Envelope& headers) { headers.hop_limit = 64; },
           [&](Envelope& headers) { headers.destination = ip(ipv4 ? "224.0.0.9" : "ff02::9"); },
           [&](Envelope& headers) { headers.source = ip(ipv4 ? "203.0.113.1" : "2001:db8::1"); }}) {
    Envelope headers = envelope(message.body, ip(from));
    flaw(headers);
    const Outgoing datagram = encode(message, headers);
    const Decoded seen = decode(datagram.view()).value();
    const char otherwise = may_drop(headers, seen) ? '?' : '.';
    text += must_drop(headers, seen, speaks) ? 'x' : otherwise;
  }
  return text;
}

}  // namespace

TEST_CASE("router discovery is dropped for its destination or source, and for nothing else") {
  for (const Body& body : {Body(Advertisement{}), Body(Solicitation{}), Body(Termination{})}) {
    CHECK(fates({body}, "192.0.2.1") == "...x.");
    CHECK(fates({body}, "fe80::1") == "...xx");
  }
}

TEST_CASE("an ND Advertisement must come from the link, and have no empty option") {
  CHECK(fates({NdAdvertisement{}}, "fe80::1") == "..x.x");
  CHECK(fates({NdAdvertisement{.code = 1}}, "fe80::1") == "xxxxx");
  const std::vector<NdOption> other{{.type = 1, .length = 0}};
  CHECK(fates({NdAdvertisement{.options = other}}, "fe80::1") == "xxxxx");
  const std::vector<NdOption> ours{{.operation = true, .length = 0}};
  CHECK(fates({NdAdvertisement{.options = ours}}, "fe80::1", Revision::magma_02) == "..x.x");
  CHECK(fates({NdAdvertisement{.options = ours}}, "fe80::1", Revision::magma_06) == "xxxxx");
}

TEST_CASE("each version of IGMP and MLD has its own checks") {
  CHECK(fates({MembershipQuery{.filters = false}}, "192.0.2.1") == "..??.");
  CHECK(fates({MembershipQuery{}}, "0.0.0.0") == ".???.");
  CHECK(fates({FilterReport{}}, "0.0.0.0") == ".???.");
  CHECK(fates({GroupMessage{.group = ip("ff1e::1")}}, "fe80::1") == ".???x");
  CHECK(fates({MembershipQuery{}}, "fe80::1") == ".xx?x");
  CHECK(fates({FilterReport{}}, "fe80::1") == ".xx?x");
  CHECK(fates({FilterReport{}}, "::") == "xxxxx");
}

TEST_CASE("a Query is dropped if it fits no version or names no group") {
  const auto two_bytes = unhex("0000");
  CHECK(fates({MembershipQuery{.filters = false}, {}, two_bytes}, "192.0.2.1") == "xxxxx");
  CHECK(fates({MembershipQuery{.group = ip("192.0.2.9")}}, "192.0.2.1") == "xxxxx");
}

TEST_CASE("PIM is dropped unless it is sent to all PIM routers") {
  CHECK(fates({PimHello{}}, "192.0.2.1") == "...x.");
  CHECK(fates({PimJoinPrune{}}, "192.0.2.1") == "...x.");
}

}  // namespace msnip
