#pragma once

#include <chrono>

#include "msnip/wire/datagram.hpp"

namespace msnip {

/// MSNIP's configurable values, at the drafts' defaults (magma-06, 9; idmr-01, 10).
struct Timers {
  unsigned robustness = 2;
  Duration his_interval = std::chrono::seconds(60);
  Duration map_interval = std::chrono::seconds(60);
  Duration startup_interval = std::chrono::seconds(1);  ///< for the first HISs
  Duration report_interval = std::chrono::seconds(1);   ///< for unsolicited Reports
};

/// The holdtime that an HIS or a Range Map must carry.
constexpr Duration holdtime_for(unsigned robustness, Duration interval) {
  return robustness * interval + std::chrono::seconds(1);
}

/// The interval that goes with a holdtime.
constexpr Duration interval_for(unsigned robustness, Duration holdtime) {
  return (holdtime - holdtime_for(0, {})) / robustness;
}

}  // namespace msnip
