#include "tests/generator/random_scenario.hpp"

#include <map>
#include <set>

#include "replay/sim/run.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::sim {
namespace {

std::vector<std::pair<Time, std::vector<std::uint8_t>>> bytes_of(const Scenario& scenario) {
  std::vector<std::pair<Time, std::vector<std::uint8_t>>> packets;
  run(scenario,
      [&](const Packet& packet) { packets.emplace_back(packet.time, copy_of(packet).payload); });
  return packets;
}

}  // namespace

TEST_CASE("random scenarios cover every revision and family, and send only sound messages") {
  std::set<std::pair<Revision, Family>> spoken;
  std::set<std::size_t> kinds;
  std::uint64_t unsound = 0;
  std::uint64_t missed = 0;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    const Disturbances disturbances{.loss = seed % 2 == 1, .restarts = seed % 4 >= 2};
    const Scenario scenario = random_scenario(seed, disturbances);
    const Revision revision = revision_of(scenario);
    const Outcome outcome = run(scenario, [&](const Packet& packet) {
      const auto message = decode(packet, {.allowed = pin(revisions::all, revision)});
      if (!message) return;
      unsound += message->intact() ? 0U : 1U;
      kinds.insert(message->body.index());
      if (message->as<Report>() != nullptr) spoken.emplace(revision, packet.source.family());
    });
    if (!disturbances.loss) CHECK(outcome.missed == 0);
    missed += outcome.missed;
  }
  CHECK(unsound == 0);
  CHECK(missed > 0);
  CHECK(spoken.size() == 9 + 6);
  // All but DWR, the messages of IGMPv2 and MLDv1, and the rest of PIM.
  CHECK(kinds.size() == 11);
}

TEST_CASE("a seed decides the whole run") {
  const Disturbances all{.loss = true, .restarts = true};
  CHECK(bytes_of(random_scenario(7, all)) == bytes_of(random_scenario(7, all)));
  CHECK(bytes_of(random_scenario(7, all)) != bytes_of(random_scenario(8, all)));
}

}  // namespace msnip::sim
