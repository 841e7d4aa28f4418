#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "conformance/engine/world.hpp"

namespace msnip::conformance {

/// What a folder adds to the checker.
struct ProtocolRules {
  /// What a pass leaves uncovered when a rule never came up.
  struct Gap {
    std::string_view rule;
    std::string_view text;
    std::string_view needs;  ///< the flag without which the rule does not apply, if there is one
  };

  std::vector<Protocol> asked_by;  ///< see Settings::protocols
  /// Each makes a family of rules, which makes the trackers that it needs. The manual lists the
  /// rules in this order.
  std::vector<void (*)(World&)> families;
  std::vector<Gap> gaps;
};

/// The one list of protocols.
std::span<const ProtocolRules> protocol_list();

/// Sets the rules of the protocols that the settings ask for to work.
void enrol(World& world);

}  // namespace msnip::conformance
