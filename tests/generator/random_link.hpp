#pragma once

#include "replay/sim/faults.hpp"
#include "tests/generator/random_scenario.hpp"

namespace msnip::sim {

/// One link of correct IGMP or MLD devices, for 6 to 10 query intervals. It has up to three
/// queriers of one version, members of any version that join, filter and leave, and sometimes data.
Scenario random_link(std::uint64_t seed, Disturbances disturbances = {});

struct FaultyLink {
  Scenario scenario;
  std::size_t node = 0;  ///< the one with the fault
  Address address;       ///< its own; a fault may make it send from another
};

/// Such a link with one faulty member or querier. The family, the versions and one member's doings
/// are chosen so that a fault that names a rule has its occasion.
FaultyLink faulty_link(std::uint64_t seed, const NamedFault& fault, Disturbances disturbances = {});

}  // namespace msnip::sim
