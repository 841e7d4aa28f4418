// The account of IGMP and MLD, on recordings of real stacks.

#include <cmath>
#include <nlohmann/json.hpp>

#include "tests/cli/shell.hpp"
#include "tests/support/catch.hpp"

namespace msnip::cli {
namespace {

std::string deaf_host_report(const std::string& format) {
  return Shell().output("msnip check --protocol igmp -f " + format + " $PCAPS/igmp-deaf-host.pcap");
}

}  // namespace

// The host's last answer is at 25.1 s. The Queries state RV 2, 10 s and 3 s, so it lasts 23 s.
TEST_CASE("each format says when a membership lapsed, and after what") {
  CHECK(
      occurrences(deaf_host_report("text"),
                  "192.0.2.11 IGMPv3, any source: joined at 4 s (frame 4), lapsed at 48.1 s after "
                  "unanswered Queries") == 1);

  const auto link = nlohmann::json::parse(deaf_host_report("json")).at("membership").at(0);
  CHECK(link.at("queriers").at(0).at("interval") == 10);
  const auto member = link.at("groups").at(0).at("members").at(1);
  CHECK(member.at("host") == "192.0.2.11");
  CHECK(member.at("end") == "unanswered");
  CHECK(std::abs(member.at("until").get<double>() - member.at("last_report").get<double>() - 23) <
        0.001);

  const std::string page = deaf_host_report("html");
  CHECK(occurrences(page, "General Query of 192.0.2.1 at") == 9);
  CHECK(occurrences(page, "<title>lapsed after unanswered Queries from 48.1") == 1);
}

}  // namespace msnip::cli
