#pragma once

#include <functional>
#include <string>

#include "replay/sim/scenario.hpp"

namespace msnip::sim {

struct Captured : Packet {
  std::uint64_t addressee = 0;  ///< the link-layer address that a unicast went to, if anyone has it
};

struct Outcome {
  Time end;                   ///< of the capture
  std::uint64_t packets = 0;  ///< in the capture
  std::uint64_t missed = 0;   ///< by the capture, on its links and in its time
};

/// Hands the capture to `tap`, in order, with frames counted from 1. Throws std::invalid_argument
/// if the scenario cannot work, and std::length_error once it passes a limit.
Outcome run(const Scenario& scenario, const std::function<void(const Captured&)>& tap);

/// Runs the scenario into a pcap file. If several links are captured, the first link is VLAN 1,
/// the second VLAN 2, and so on. Throws CaptureError too.
Outcome write_capture(const Scenario& scenario, const std::string& path);

}  // namespace msnip::sim
