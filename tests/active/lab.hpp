#pragma once

// The tester and one device on a simulated link.

#include <cstdint>
#include <string>
#include <vector>

#include "conformance/active/tester.hpp"
#include "msnip/conformance/result.hpp"
#include "replay/sim/faults.hpp"
#include "replay/sim/network.hpp"

namespace msnip::active {

enum class Role : std::uint8_t { router, host, member, querier };

const Suite& suite_for(Role role);

struct Lab {
  struct Run {
    std::vector<CaseResult> cases;
    Result passive;
    Account account;
    Duration took{};

    /// A line for each case with this outcome.
    [[nodiscard]] std::string list(Outcome outcome) const;
    /// A line for each error or warning of the passive rules.
    [[nodiscard]] std::string accusations() const;
  };

  explicit Lab(Role tested, Revision revision = Revision::magma_06, Family family = Family::ipv4);

  /// Gives the router a second link, where the tester plays its receivers.
  void add_receiver_link();
  [[nodiscard]] Run run() const;

  Role role;
  Plan plan;
  Timers timers;                                          ///< the device's
  MembershipVersion version = MembershipVersion::igmpv3;  ///< a member's or querier's
  Address source;  ///< the one that a member wants; unspecified for every source
  sim::Conditions link;
  std::vector<std::string> named_faults;
  sim::Filter filter;
  bool has_command = true;  ///< to make a member join and leave
  bool device_runs = true;
  std::uint64_t seed = 1;
};

}  // namespace msnip::active
