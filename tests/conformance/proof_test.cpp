// The checker against seeded networks of the reference machines, correct and with one named fault.

#include <algorithm>
#include <map>

#include "replay/sim/faults.hpp"
#include "replay/sim/run.hpp"
#include "src/wire/text.hpp"
#include "tests/conformance/timeline.hpp"
#include "tests/generator/random_scenario.hpp"
#include "tests/support/catch.hpp"

namespace msnip::timeline {
namespace {

struct Judged {
  Result result;
  std::size_t digest = 0;  ///< of the capture
};

Judged check_simulated(const sim::Scenario& scenario, bool pinned = false) {
  Settings settings;
  settings.proxies = sim::proxy_addresses(scenario);
  settings.all_links = sim::captures_all_links(scenario);
  if (pinned) settings.revisions = pin(settings.revisions, sim::revision_of(scenario));
  Checker checker(settings);
  std::size_t digest = 0;
  sim::run(scenario, [&](const Packet& packet) {
    checker.observe(packet);
    digest = digest * 31 + packet.source.hash() + 3 * packet.destination.hash() + packet.hop_limit +
             (packet.router_alert ? 0 : 500);
    for (const std::uint8_t byte : packet.payload) digest = digest * 31 + byte;
  });
  return {checker.finish(), digest};
}

/// A quarter of the seeds each: undisturbed, with loss, with restarts, and with both.
Result check_innocent(std::uint64_t seed) {
  const sim::Disturbances disturbances{.loss = seed % 2 == 1, .restarts = seed % 4 >= 2};
  Result result = check_simulated(sim::random_scenario(seed, disturbances), seed % 3 == 0).result;
  CAPTURE(seed, disturbances.loss, disturbances.restarts, accusations(result));
  CHECK(result.verdict != Verdict::fail);
  CHECK(result.verdict != Verdict::incomplete);
  if (!disturbances.loss && !disturbances.restarts) CHECK(accusations(result).empty());
  return result;
}

void prove_innocence(std::uint64_t seeds) {
  std::map<std::string_view, std::uint64_t> passes;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const Result result = check_innocent(seed);
    for (const auto& [rule, verdict] : result.rules)
      passes[rule->id] += verdict == RuleVerdict::pass ? 1 : 0;
  }
  // Silence proves something only if the rules had their occasions. No correct host sends an
  // invalid HIS, and DWR has a proof of its own.
  REQUIRE(passes.contains("report.holdtime"));
  for (const auto& [rule, passed] : passes) {
    CAPTURE(rule);
    if (!rule.starts_with("dwr.") && rule != "report.answers-invalid") CHECK(passed > seeds / 200);
  }
}

/// What the checker said of the runs in which a fault changed the capture.
struct Outcomes {
  unsigned caught = 0;   ///< a finding of the fault's rule
  unsigned other = 0;    ///< only findings of other rules
  unsigned doubted = 0;  ///< the rule is inconclusive for the faulty device
  unsigned unseen = 0;   ///< it did not come up for that device
  unsigned passed = 0;

  void add(const Result& result, const Rule* rule, const std::vector<Address>& culprit) {
    RuleVerdict verdict = RuleVerdict::not_exercised;
    for (const DeviceVerdict& each : result.devices) {
      if (each.rule != rule || std::ranges::count(culprit, each.device) == 0) continue;
      if (verdict != RuleVerdict::inconclusive) verdict = each.verdict;
    }
    ++(std::ranges::count(result.findings, rule, &Finding::rule) > 0 ? caught
       : !accusations(result).empty()                                ? other
       : verdict == RuleVerdict::inconclusive                        ? doubted
       : verdict == RuleVerdict::pass                                ? passed
                                                                     : unseen);
  }
  [[nodiscard]] std::string row(std::string_view title) const {
    return fmt::format("{:50} {:6} {:6} {:7} {:6} {:6}\n", title, caught, other, doubted, unseen,
                       passed);
  }
};

/// Empty unless the node is such a device.
std::vector<Address> addresses_of(const sim::Node& node, sim::Device device) {
  std::vector<Address> all;
  if (const auto* host = std::get_if<sim::HostRole>(&node.role)) {
    if (device == sim::Device::host) all = host->config.addresses;
  } else if (const auto* proxy = std::get_if<ProxyConfig>(&node.role)) {
    if (device == sim::Device::proxy) all = {proxy->upstream, proxy->downstream};
  } else if (const auto* router = std::get_if<RouterConfig>(&node.role);
             router != nullptr && device == sim::Device::router) {
    for (const auto& port : router->interfaces) all.push_back(port.address);
  }
  return all;
}

/// Gives each fault that has a rule to the first fitting node of each undisturbed network.
Outcomes measure_detection(std::uint64_t first, std::uint64_t seeds, std::string& table) {
  std::map<std::string, Outcomes> by_fault;
  Outcomes all;
  for (std::uint64_t seed = first; seed < first + seeds; ++seed) {
    const sim::Scenario correct = sim::random_scenario(seed);
    const std::size_t digest = check_simulated(correct).digest;
    for (const sim::NamedFault& fault : sim::fault_table()) {
      sim::Scenario scenario = correct;
      const auto culprit = std::ranges::find_if(scenario.nodes, [&](const sim::Node& node) {
        return !addresses_of(node, fault.device).empty();
      });
      if (fault.rule.empty() || culprit == scenario.nodes.end()) continue;
      culprit->faults.emplace_back(fault.name);
      const Judged judged = check_simulated(scenario);
      if (judged.digest == digest) continue;
      for (Outcomes* outcomes : {&all, &by_fault[fmt::format("{} ({})", fault.name, fault.rule)]}) {
        outcomes->add(judged.result, find_rule(fault.rule), addresses_of(*culprit, fault.device));
      }
    }
  }
  table = fmt::format("{:50} caught  other doubted unseen passed\n", "");
  for (const auto& [title, outcomes] : by_fault) table += outcomes.row(title);
  table += all.row("all");
  return all;
}

void prove_detection(std::uint64_t first, std::uint64_t seeds, bool print) {
  std::string table;
  const Outcomes all = measure_detection(first, seeds, table);
  if (print) fmt::print("{}", table);
  INFO(table);
  CHECK(all.caught > 3 * (all.other + all.doubted + all.passed));
  CHECK(10 * all.passed < all.caught);
}

}  // namespace

TEST_CASE("400 correct conversations draw no false accusation") { prove_innocence(400); }

TEST_CASE("rare conversations draw no false accusation") {
  SECTION("the range changes before it is first seen") { check_innocent(2120); }
  SECTION("a proxy passes Reports on before it offers MSNIP") { check_innocent(5127); }
  SECTION("a host restarts three times in a row") { check_innocent(7031); }
  SECTION("every other HIS is lost, so that the period seems twice as long") {
    check_innocent(9353);
  }
}

TEST_CASE("10,000 correct conversations draw no false accusation", "[.proof]") {
  prove_innocence(10'000);
}

TEST_CASE("most named faults are caught in a few networks") { prove_detection(0, 3, false); }

TEST_CASE("named faults in 200 networks that no rule was mended on", "[.proof]") {
  prove_detection(1'000'000, 200, true);
}

}  // namespace msnip::timeline
