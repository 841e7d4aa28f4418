#include "replay/sim/faults.hpp"

#include <fstream>
#include <sstream>

#include "cli/scenario/scenario_file.hpp"
#include "replay/sim/run.hpp"
#include "src/wire/text.hpp"
#include "tests/sim/digest.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::sim {
namespace {

// Enough happens here to give each fault its occasion.
constexpr std::string_view busy_network = R"(
duration = "200s"
his-interval = "10s"
map-interval = "10s"
link = [{name = "a"}, {name = "b"}, {name = "c"}]
router = [
  {name = "router", link = ["a", "b"], address = ["10.0.1.2", "10.0.2.2"]},
  {name = "peer", link = "a", address = "10.0.1.1"},
]
receiver = [
  {name = "one", link = "b", address = "10.0.2.20"},
  {name = "two", link = "b", address = "10.0.2.21"},
]
event = [
  {at = 1, node = "one", do = "join", source = "10.0.1.10", groups = "232.1.1.0/31"},
  {at = 1, node = "two", do = "join", source = "10.0.1.10", groups = "232.1.1.1"},
  {at = 20, node = "one", do = "leave", source = "10.0.1.10", groups = "232.1.1.0/31"},
  {at = 22.5, node = "one", do = "join", source = "10.0.1.10", groups = "232.1.1.0"},
  {at = 30, node = "peer", do = "join", source = "10.0.1.10", groups = "232.1.1.1"},
  {at = 32, node = "peer", do = "leave", source = "10.0.1.10", groups = "232.1.1.1"},
  {at = 40, node = "router", do = "join", source = "10.0.1.10", groups = "232.2.0.0/24"},
  {at = 43, node = "router", do = "leave", source = "10.0.1.10", groups = "232.2.0.0/24"},
  {at = 45, node = "one", do = "leave", source = "10.0.1.10", groups = "232.1.1.0"},
  {at = 50, node = "router", do = "set-range", range = ["232/8", "239.1/16"]},
  {at = 50, node = "peer", do = "set-range", range = ["232/8", "239.1/16"]},
  {at = 60, node = "host", do = "crash"},
  {at = 90, node = "one", do = "join", source = "10.0.1.10", groups = "232.1.1.0"},
  {at = 100, node = "host", do = "start"},
  {at = 120, node = "router", do = "stop"},
  {at = 160, node = "peer", do = "stop"},
]
[[host]]
name = "host"
link = "a"
address = "10.0.1.10"
start = 5
data-interval = 2
groups = ["232.1.1.0/30", "239.1.1.1"]
)";

constexpr std::size_t router_node = 0;
constexpr std::size_t host_node = 2;

/// Some faults show only when the other side is wrong too.
void provoke(Scenario& scenario, const NamedFault& fault) {
  Node& other = scenario.nodes[fault.device == Device::host ? router_node : host_node];
  std::string_view name = fault.name;
  if (name.starts_with("accepts-") || name.starts_with("rejects-")) {
    name.remove_prefix(8);
    other.faults.emplace_back(name == "unknown-records" ? "unknown-record" : name);
  }
  if (name == "ignores-padded-his") std::get<HostRole>(other.role).config.pad_his = true;
}

}  // namespace

TEST_CASE("every fault changes what a capture shows") {
  for (const NamedFault& fault : fault_table()) {
    if (fault.device >= Device::member) continue;  // these have networks of their own
    INFO(fault.name << " of device " << static_cast<int>(fault.device));
    const bool idmr = fault.name.starts_with("map-") || fault.name == "changing-genid";
    Scenario scenario = cli::read_scenario(cli::TextFile("busy", busy_network),
                                           idmr ? Revision::idmr_01 : Revision::magma_06);
    std::size_t node = fault.device == Device::host ? host_node : router_node;
    if (fault.device == Device::proxy) {
      node = scenario.nodes.size();
      scenario.nodes[host_node].links = {2};
      scenario.nodes.push_back(
          {"proxy", ProxyConfig{.upstream = ip("10.0.1.3"), .downstream = ip("10.0.3.1")}, {0, 2}});
    }
    provoke(scenario, fault);
    const std::size_t correct = digest(scenario);
    scenario.nodes[node].faults.emplace_back(fault.name);
    CHECK(digest(scenario) != correct);
  }
}

TEST_CASE("a fault without its occasion leaves a machine as it was") {
  Scenario scenario = cli::read_scenario(cli::TextFile("busy", busy_network));
  const std::size_t correct = digest(scenario);
  scenario.nodes[router_node].faults = {"accepts-bad-checksum", "map-irregular"};
  scenario.nodes[host_node].faults = {"rejects-reserved-bits"};
  CHECK(digest(scenario) == correct);
  scenario.nodes[host_node].faults = {"no-hold"};
  CHECK_THROWS_WITH(digest(scenario), contains("no fault named no-hold"));
}

TEST_CASE("the manual lists every fault") {
  std::ostringstream page;
  page << std::ifstream(MSNIP_SOURCE_DIR "/docs/faults.md").rdbuf();
  for (const NamedFault& fault : fault_table()) {
    const std::string rule = fault.rule.empty() ? "" : fmt::format("`{}` ", fault.rule);
    const std::string row = fmt::format("| `{}` | {} | {}|\n", fault.name, fault.description, rule);
    INFO(row);
    CHECK(page.str().find(row) != std::string::npos);
  }
}

}  // namespace msnip::sim
