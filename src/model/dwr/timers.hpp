#pragma once

#include <chrono>
#include <cstdint>

#include "msnip/wire/dwr.hpp"

namespace msnip::dwr {

inline constexpr std::uint8_t default_priority = 128;

/// DWR's configurable values, at their defaults (dwr-05, 8).
struct Timers {
  unsigned robustness = 2;
  Duration query_interval = std::chrono::seconds(300);
  Duration response = std::chrono::seconds(60);
  Duration fast_response = std::chrono::seconds(1);
  Duration round_trip = std::chrono::milliseconds(100);

  /// Takes over what a Query states. One of dwr-00 states its response time alone.
  constexpr void adopt(const Dwr& query, bool general) {
    if (query.robustness != 0) robustness = query.robustness;
    if (query.query_interval != 0) query_interval = query.query_interval * dwr_interval_unit;
    (general ? response : fast_response) = query.response_time * response_unit(query.format);
  }

  /// How long an interior router remembers another's Report (4.1.3).
  [[nodiscard]] constexpr Duration record() const { return robustness * query_interval; }
  /// How long a silent querier stays elected (6.1).
  [[nodiscard]] constexpr Duration other_querier() const { return record() + response; }
  /// How long a group outlives its last Report (6.5).
  [[nodiscard]] constexpr Duration membership() const { return record() + 2 * response; }
  /// How long a group outlives a Query that names it (6.3 and 6.4).
  [[nodiscard]] constexpr Duration last_member() const {
    return robustness * fast_response + round_trip;
  }
};

}  // namespace msnip::dwr
