#include "tests/generator/random_link.hpp"

#include <set>

#include "replay/sim/run.hpp"
#include "src/model/acceptance.hpp"
#include "tests/sim/digest.hpp"
#include "tests/support/catch.hpp"

namespace msnip::sim {

TEST_CASE("random links speak every version, and send only what a receiver takes") {
  std::set<std::tuple<Family, MembershipVersion, bool>> spoken;
  std::set<FilterType> records;
  std::uint64_t unsound = 0;
  std::uint64_t data = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Disturbances disturbances{.loss = seed % 2 == 1, .restarts = seed % 4 >= 2};
    run(random_link(seed, disturbances), [&](const Packet& packet) {
      const auto message = decode(packet);
      data += message ? 0U : 1U;
      if (!message || packet.source.is_unspecified()) return;
      unsound += must_drop(packet, *message) || may_drop(packet, *message) ? 1U : 0U;
      const Family family = packet.source.family();
      spoken.emplace(family, membership_version(*message, family).value(),
                     message->as<MembershipQuery>() != nullptr);
      if (const auto* report = message->as<FilterReport>()) {
        for (const FilterRecord& record : report->records) records.insert(record.type);
      }
    });
  }
  CHECK(unsound == 0);
  CHECK(data > 0);
  CHECK(spoken.size() == 10);  // five versions, from members and from queriers
  CHECK(records.size() == 6);
}

TEST_CASE("a faulty link gives each fault that names a rule its occasion") {
  for (const NamedFault& fault : fault_table()) {
    if (fault.device != Device::member && fault.device != Device::querier) continue;
    if (fault.rule.empty()) continue;  // tests/active tries these
    INFO(fault.name << " of device " << static_cast<int>(fault.device));
    FaultyLink link = faulty_link(1, fault);
    const std::size_t faulty = digest(link.scenario);
    link.scenario.nodes.at(link.node).faults.clear();
    CHECK(digest(link.scenario) != faulty);
  }
}

}  // namespace msnip::sim
