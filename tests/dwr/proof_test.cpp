// Correct routers are never accused, and each named fault is.

#include <map>

#include "replay/sim/faults.hpp"
#include "tests/dwr/messages.hpp"
#include "tests/dwr/random_domain.hpp"
#include "tests/support/catch.hpp"

namespace msnip::dwr_test {
namespace {

void prove_domains(std::uint64_t count) {
  std::map<std::string_view, std::uint64_t> passes;
  for (std::uint64_t seed = 1; seed <= count; ++seed) {
    const RandomDomain domain = random_domain(seed);
    const Result result = judge(domain.scenario, domain.second_link);
    for (const Finding& finding : result.findings) {
      INFO("seed " << seed << ", " << finding.rule->id << ", " << finding.subject << ", frame "
                   << finding.frames.front() << ": " << finding.message);
      CHECK(finding.severity < (domain.disturbed ? Severity::error : Severity::warning));
    }
    CHECK(result.verdict != Verdict::incomplete);
    for (const auto& [rule, verdict] : result.rules) {
      if (rule->id.starts_with("dwr.")) passes[rule->id] += verdict == RuleVerdict::pass ? 1 : 0;
    }
  }
  // Silence proves something only if every rule had its occasions.
  for (const auto& [rule, passed] : passes) {
    INFO(rule);
    CHECK(passed > count / 20);
  }
}

TEST_CASE("Hundreds of correct domains are not accused") { prove_domains(300); }

TEST_CASE("10,000 correct domains are not accused", "[.proof]") { prove_domains(10'000); }

/// Two border routers and two interior routers, with a group in common and a Leave.
sim::Scenario small_domain(bool unicast_replies) {
  sim::Scenario scenario{.duration = 40min, .links = {{"domain"}}};
  for (const Peer peer : {Peer{1}, Peer{2}}) {
    dwr::BorderConfig config{{peer.address()}};
    config.unicast_replies = unicast_replies;
    scenario.nodes.push_back({"border", config, {0}});
  }
  for (const Peer peer : {Peer{50}, Peer{51}}) {
    const std::vector groups{ip("239.1.0.1"), Address::v4(0xef020000U | peer.host)};
    scenario.nodes.push_back({"interior", sim::DwrInteriorRole{{{peer.address()}}, groups}, {0}});
  }
  scenario.events.push_back({700s, 3, sim::Event::Kind::leave, {}, {ip("239.2.0.51")}});
  return scenario;
}

TEST_CASE("Each named DWR fault is caught by its rule, on its router alone") {
  for (const sim::NamedFault& fault : sim::fault_table()) {
    if (!fault.rule.starts_with("dwr.")) continue;
    INFO(fault.name);
    sim::Scenario scenario =
        small_domain(fault.rule.starts_with("dwr.summary") || fault.rule == "dwr.unicast-reply");
    CHECK(judge(scenario).findings.empty());

    const bool interior = fault.device == sim::Device::dwr_interior;
    const std::size_t node = interior ? 2 : (fault.rule == "dwr.election" ? 1 : 0);
    scenario.nodes[node].faults = {std::string(fault.name)};
    const Address culprit = std::array{Peer{1}, Peer{2}, Peer{50}}.at(node).address();
    std::vector<Address> accused;
    for (const Finding& finding : judge(scenario).findings) {
      if (finding.rule->id == fault.rule) accused.push_back(finding.subject);
    }
    CHECK(accused == std::vector{culprit});
  }
}

TEST_CASE("The result names the querier and the membership, once for two links") {
  const Result result = judge(small_domain(false), 5ms);
  REQUIRE(result.domains.size() == 1);
  const DomainSummary& domain = result.domains.front();
  CHECK(domain.querier == Peer{1}.address());
  CHECK(domain.groups == std::vector<std::string>{"239.1.0.1", "239.2.0.50"});
  CHECK(domain.revisions == revisions::dwr_over_udp);
  CHECK(domain.routers.size() == 4);
}

}  // namespace
}  // namespace msnip::dwr_test
