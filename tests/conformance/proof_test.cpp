// The checker against seeded networks of the reference machines.

#include "replay/sim/run.hpp"
#include "tests/conformance/timeline.hpp"
#include "tests/generator/random_scenario.hpp"
#include "tests/support/catch.hpp"

namespace msnip::timeline {
namespace {

Result check_simulated(const sim::Scenario& scenario, bool pinned) {
  Settings settings;
  settings.proxies = sim::proxy_addresses(scenario);
  settings.all_links = sim::captures_all_links(scenario);
  if (pinned) settings.revisions = pin(settings.revisions, sim::revision_of(scenario));
  Checker checker(settings);
  sim::run(scenario, [&](const Packet& packet) { checker.observe(packet); });
  return checker.finish();
}

/// A quarter of the seeds each: undisturbed, with loss, with restarts, and with both.
void prove_innocence(std::uint64_t seeds) {
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const sim::Disturbances disturbances{.loss = seed % 2 == 1, .restarts = seed % 4 >= 2};
    const Result result = check_simulated(sim::random_scenario(seed, disturbances), seed % 3 == 0);
    CAPTURE(seed, disturbances.loss, disturbances.restarts, accusations(result));
    CHECK(result.verdict != Verdict::fail);
    CHECK(result.verdict != Verdict::incomplete);
    if (!disturbances.loss && !disturbances.restarts) CHECK(accusations(result).empty());
  }
}

}  // namespace

TEST_CASE("400 correct conversations draw no false accusation") { prove_innocence(400); }

TEST_CASE("10,000 correct conversations draw no false accusation", "[.proof]") {
  prove_innocence(10'000);
}

}  // namespace msnip::timeline
