#pragma once

#include "msnip/conformance/result.hpp"
#include "replay/sim/scenario.hpp"

namespace msnip::dwr_test {

struct RandomDomain {
  sim::Scenario scenario;
  bool disturbed = false;  ///< it has loss or restarts, which may earn a warning
  /// The capture shows each multicast datagram again, one hop and this much later.
  std::optional<Duration> second_link;
};

/// A domain of correct routers.
RandomDomain random_domain(std::uint64_t seed);

/// Runs a scenario into a checker that is told nothing.
Result judge(const sim::Scenario& scenario, std::optional<Duration> second_link = std::nullopt);

}  // namespace msnip::dwr_test
