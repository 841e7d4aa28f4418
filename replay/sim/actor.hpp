#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "replay/sim/faults.hpp"
#include "replay/sim/scenario.hpp"

namespace msnip::sim {

/// A scenario's node, ready to run.
struct Actor {
  std::unique_ptr<Machine> machine;
  std::vector<std::vector<Address>> addresses;  ///< for each port
  /// Carries out any event but start, stop and crash, or throws std::invalid_argument.
  std::function<void(Context&, const Event&)> perform;
  Setting setting;  ///< for its faults
};

/// Throws std::invalid_argument, saying what the node can do.
[[noreturn]] void refuse_event(std::string_view what_it_can);

/// Throws std::invalid_argument if the node's configuration, links or faults cannot work.
Actor make_actor(const Node& node);

}  // namespace msnip::sim
