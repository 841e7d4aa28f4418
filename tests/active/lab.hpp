#pragma once

// The tester and one device on a simulated link.

#include <string>
#include <vector>

#include "conformance/active/tester.hpp"
#include "msnip/conformance/result.hpp"
#include "replay/sim/faults.hpp"
#include "replay/sim/network.hpp"

namespace msnip::active {

struct Lab {
  struct Run {
    std::vector<CaseResult> cases;
    Result passive;
    Duration took{};

    /// A line for each case with this outcome.
    [[nodiscard]] std::string list(Outcome outcome) const;
    /// A line for each error or warning of the passive rules.
    [[nodiscard]] std::string accusations() const;
  };

  explicit Lab(Role role, Revision revision = Revision::magma_06, Family family = Family::ipv4);

  [[nodiscard]] Run run() const;

  Plan plan;
  Timers timers;  ///< the device's
  sim::Conditions link;
  std::vector<std::string> named_faults;
  sim::Filter filter;
  bool device_runs = true;
  std::uint64_t seed = 1;
};

}  // namespace msnip::active
