// The rules of IGMP and MLD against seeded links of the reference machines.

#include <algorithm>
#include <map>

#include "replay/sim/run.hpp"
#include "src/wire/text.hpp"
#include "tests/conformance/membership_story.hpp"
#include "tests/generator/random_link.hpp"
#include "tests/support/catch.hpp"

namespace msnip::timeline::lan {
namespace {

Result check_link(const sim::Scenario& scenario) {
  Checker checker(empty().settings);
  sim::run(scenario, [&](const Packet& packet) { checker.observe(packet); });
  return checker.finish();
}

/// A quarter of the seeds each: undisturbed, with loss, with restarts, and with both.
std::string prove_links_innocent(std::uint64_t seeds) {
  std::map<std::string, unsigned> warned;
  std::map<std::string_view, std::uint64_t> passes;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const sim::Disturbances disturbances{.loss = seed % 2 == 1, .restarts = seed % 4 >= 2};
    const Result result = check_link(sim::random_link(seed, disturbances));
    const std::string accused = accusations(result);
    CAPTURE(seed, accused);
    CHECK(result.verdict != Verdict::fail);
    CHECK(result.verdict != Verdict::incomplete);
    if (seed % 4 == 0) CHECK(accused.empty());
    const std::string kind =
        fmt::format("loss {:d}, restarts {:d}", disturbances.loss, disturbances.restarts);
    warned[kind] += accused.empty() ? 0 : 1;
    for (const auto& [rule, verdict] : result.rules) {
      passes[rule->id] += verdict == RuleVerdict::pass ? 1 : 0;
      if (verdict == RuleVerdict::warn) ++warned[fmt::format("{}: {}", kind, rule->id)];
    }
  }
  // Silence proves something only if the rules had their occasions.
  REQUIRE(passes.contains("member.answer"));
  for (const auto& [rule, passed] : passes) {
    CAPTURE(rule);
    CHECK(passed > seeds / 100);
  }
  std::string table = "links with a warning\n";
  for (const auto& [kind, links] : warned) table += fmt::format("{:45} {:5}\n", kind, links);
  return table;
}

std::string prove_faults_caught(std::uint64_t first, std::uint64_t seeds) {
  std::string table;
  std::uint64_t runs = 0;
  std::uint64_t all_caught = 0;
  for (const sim::NamedFault& fault : sim::fault_table()) {
    const bool member = fault.device == sim::Device::member;
    if ((!member && fault.device != sim::Device::querier) || fault.rule.empty()) continue;
    // Some faults change the address that a node speaks from.
    const bool disguised = fault.rule == "msg.source" || fault.rule == "member.unspecified";
    std::uint64_t caught = 0;
    for (std::uint64_t seed = first; seed < first + seeds; ++seed) {
      const sim::FaultyLink link = sim::faulty_link(seed, fault);
      const auto names_it = [&](const Finding& finding) {
        return finding.rule->id == fault.rule && (disguised || finding.subject == link.address);
      };
      caught += std::ranges::any_of(check_link(link.scenario).findings, names_it) ? 1 : 0;
    }
    table += fmt::format("{:8} {:24} {:20} {:4}\n", member ? "member" : "querier", fault.name,
                         fault.rule, caught);
    runs += seeds;
    all_caught += caught;
    CAPTURE(fault.name);
    CHECK(caught > 0);
  }
  INFO(table);
  CHECK(10 * all_caught >= 9 * runs);
  return table + fmt::format("caught in {} of {} runs\n", all_caught, runs);
}

}  // namespace

TEST_CASE("200 correct IGMP and MLD links draw no false accusation") { prove_links_innocent(200); }

TEST_CASE("10,000 correct IGMP and MLD links draw no false accusation", "[.proof]") {
  fmt::print("{}", prove_links_innocent(10'000));
}

TEST_CASE("each named fault of a member or querier is caught") { prove_faults_caught(0, 3); }

TEST_CASE("named faults on 100 IGMP and MLD links that no rule was mended on", "[.proof]") {
  fmt::print("{}", prove_faults_caught(1'000'000, 100));
}

}  // namespace msnip::timeline::lan
