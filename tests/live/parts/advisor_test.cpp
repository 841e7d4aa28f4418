// What the peers say when nothing happens.

#include "replay/live/advisor.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::live {
namespace {

struct Hearing {
  const Address source = ip("2001:db8::10");
  const Address group = ip("ff3e::8000:1");
  const Address router = ip("fe80::1");
  const std::vector<Record> transmit{{RecordType::transmit, group}};
  const std::vector<NdOption> operation{{.operation = true}};
  HostConfig config{.addresses = {source}};

  /// All that it says in a minute in which it hears these from the router, one every second.
  std::vector<std::string> host_says(const std::vector<Body>& heard) {
    HostAdvisor advisor(config, {group}, say);
    return listen(advisor, heard);
  }

  std::vector<std::string> router_says(const std::vector<Body>& heard) {
    RouterAdvisor advisor({0, ip("fe80::2")}, say);
    return listen(advisor, heard);
  }

 private:
  std::vector<std::string> listen(Machine& advisor, const std::vector<Body>& heard) {
    Context context;
    advisor.start(context);
    for (std::size_t second = 0; second < 60; ++second, context.now += 1s) {
      advisor.advance(context);
      if (second >= heard.size()) continue;
      const Body& body = heard[second];
      advisor.receive(context, 0, encode({body}, envelope(body, router, source)).view());
    }
    CHECK(context.output.empty());
    return std::exchange(said, {});
  }

  std::vector<std::string> said;
  const Advisor::Say say = [this](const std::string& line) { said.push_back(line); };
};

std::string only_line(const std::vector<std::string>& lines) {
  REQUIRE(lines.size() == 1);
  return lines.front();
}

TEST_CASE_METHOD(Hearing, "A host says nothing when a Report merely overtakes the Advertisement") {
  CHECK(host_says(
            {Report{.holdtime = 121, .records = transmit}, NdAdvertisement{.options = operation}})
            .empty());
}

TEST_CASE_METHOD(Hearing, "A host says once that no MSNIP router is heard") {
  CHECK_THAT(only_line(host_says({})), contains("no MSNIP router is heard in IPv6"));
  CHECK_THAT(only_line(host_says({NdAdvertisement{}})), contains("a router without MSNIP"));
}

TEST_CASE_METHOD(Hearing, "A host names --range for Reports that no Advertisement covers") {
  const std::vector<Body> reports(10, Report{.holdtime = 55, .records = transmit});
  CHECK_THAT(only_line(host_says(reports)), contains("fe80::1") && contains("--range"));
  config.range = GroupRange::ssm(Family::ipv6);
  CHECK(host_says(reports).empty());
}

TEST_CASE_METHOD(Hearing, "A router names an older querier, and a join without a source") {
  const MembershipQuery older{.max_response_code = 1000, .group = ip("::"), .filters = false};
  CHECK_THAT(only_line(router_says({older, older})), contains("fe80::1 is older than MLDv2"));
  CHECK_THAT(only_line(router_says({GroupMessage{.group = group}})), contains("without a source"));
  CHECK(router_says({MembershipQuery{.group = ip("::")}, GroupMessage{.group = ip("ff05::9")}})
            .empty());
}

}  // namespace
}  // namespace msnip::live
