#pragma once

#include <cstdint>
#include <vector>

#include "replay/sim/scenario.hpp"

namespace msnip::sim {

struct Disturbances {
  /// Up to RV - 1 losses in a row on any path, the capture's included.
  bool loss = false;
  /// Nodes restart, pause, come up late or go for good, with or without a Termination.
  bool restarts = false;
};

/// A network of correct devices. A seed gives the same one everywhere, and the disturbances are
/// added to it without changing the rest. The two 1 s intervals keep their defaults.
Scenario random_scenario(std::uint64_t seed, Disturbances disturbances = {});

// What a user would know of the network, and tell a checker.
Revision revision_of(const Scenario& scenario);
std::vector<Address> proxy_addresses(const Scenario& scenario);
bool captures_all_links(const Scenario& scenario);

}  // namespace msnip::sim
