#pragma once

#include "msnip/wire/datagram.hpp"
#include "msnip/wire/msnip.hpp"

namespace msnip {

/// What an HIS leaves at a router: the timer that keeps it Tracking (magma-06, 5.1 and 7).
struct InterestRecord {
  Time heard;
  Duration holdtime{};

  InterestRecord() = default;
  InterestRecord(Time now, const His& his)
      : heard(now), holdtime(std::chrono::seconds(his.holdtime)) {}

  [[nodiscard]] Time expires() const { return heard + holdtime; }
  [[nodiscard]] bool tracking(Time now) const { return now < expires(); }
  /// What a Report's holdtime field says (magma-06, 8.2).
  [[nodiscard]] std::chrono::seconds time_left(Time now) const {
    return std::chrono::round<std::chrono::seconds>(std::max(expires() - now, Duration{}));
  }
};

}  // namespace msnip
