// Whom a test's report holds to the passive rules.

#include "conformance/active/referee.hpp"
#include "tests/active/lab.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::active {
namespace {

/// The tester and 192.0.2.2 send Reports with a wrong checksum, and 192.0.2.1 a right one.
Result refereed(const Account& account) {
  const Lab lab(Role::router);
  Referee referee(lab.plan);
  const Report report{.holdtime = 121};
  Packet packet;
  const auto send = [&](const Outgoing& datagram) {
    static_cast<Datagram&>(packet) = datagram.view();
    ++packet.frame;
    referee.observe(packet);
  };
  const auto from = [&](const Address& sender) {
    return encode({report}, envelope(report, sender, ip("192.0.2.10")));
  };
  send(with_bad_checksum(from(lab.plan.neighbor(0))));
  send(with_bad_checksum(from(lab.plan.neighbor(0))));
  send(with_bad_checksum(from(ip("192.0.2.2"))));
  send(from(ip("192.0.2.1")));
  return referee.finish(account);
}

TEST_CASE("Only the device under test is judged") {
  const Result result = refereed({.device = ip("192.0.2.1"), .shown = true});
  CHECK(result.verdict == Verdict::pass);
  CHECK(result.warnings.empty());
  REQUIRE_FALSE(result.devices.empty());
  for (const DeviceVerdict& each : result.devices) CHECK(each.device == ip("192.0.2.1"));
  CHECK(refereed({.device = ip("192.0.2.2"), .shown = true}).verdict == Verdict::fail);
}

TEST_CASE("If no device was found, everyone but the tester is judged") {
  const Result result = refereed({});
  REQUIRE_FALSE(result.findings.empty());
  CHECK(result.findings.front().subject == ip("192.0.2.2"));
  for (const Finding& each : result.findings) CHECK(each.subject != ip("192.0.2.192"));
}

}  // namespace
}  // namespace msnip::active
