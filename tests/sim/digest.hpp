#pragma once

#include <string>

#include "replay/sim/run.hpp"
#include "src/wire/text.hpp"

namespace msnip::sim {

/// A hash of all that a scenario's capture shows.
inline std::size_t digest(const Scenario& scenario) {
  std::string all;
  run(scenario, [&](const Packet& packet) {
    all += fmt::format("{} {} {} {} {} {} ", packet.time.time_since_epoch().count(),
                       packet.source.hash(), packet.destination.hash(), packet.hop_limit,
                       packet.router_alert, packet.traffic_class);
    all.append(packet.payload.begin(), packet.payload.end());
  });
  return std::hash<std::string>()(all);
}

}  // namespace msnip::sim
