#pragma once

// The timers of the protocols that MSNIP leans on.

#include <algorithm>
#include <chrono>

#include "msnip/wire/datagram.hpp"

namespace msnip {

using namespace std::chrono_literals;

/// Multicast router discovery (RFC 4286, 3.1 and 6).
namespace mrd {
inline constexpr Duration default_interval = 20s;
inline constexpr Duration min_interval = 4s;
inline constexpr Duration min_draft_interval = 2s;
inline constexpr Duration max_interval = 180s;
inline constexpr unsigned initial_advertisements = 3;
inline constexpr Duration initial_interval = 2s;
inline constexpr Duration response_delay = 2s;

constexpr Duration jitter(Duration interval) { return interval / 40; }
/// Before the RFC, a period could be any time from this up to the stated interval.
constexpr Duration shortest_draft_period(Duration interval) { return interval * 3 / 4; }
constexpr Duration dead_interval(Duration interval) { return 3 * (interval + jitter(interval)); }
}  // namespace mrd

/// Neighbor Discovery (RFC 4861, 6.2.1).
namespace nd {
inline constexpr Duration max_interval = 1800s;
inline constexpr Duration default_lifetime = 1800s;
inline constexpr Duration response_delay = 500ms;
}  // namespace nd

/// IGMPv3 and MLDv2 (RFC 3376, 8), at their defaults.
struct QueryTimers {
  /// The most that an IGMPv3 Query can state.
  static constexpr Duration max_interval = 31744s;
  static constexpr Duration max_response = max_interval / 10;

  unsigned robustness = 2;
  Duration interval = 125s;
  Duration response = 10s;
  Duration last_member_interval = 1s;

  [[nodiscard]] constexpr Duration startup_interval() const { return interval / 4; }
  [[nodiscard]] constexpr Duration membership() const { return robustness * interval + response; }
  [[nodiscard]] constexpr Duration other_querier() const {
    return robustness * interval + response / 2;
  }
  [[nodiscard]] constexpr Duration last_member() const { return robustness * last_member_interval; }
};

/// The default response time, or less if that would fill most of the interval.
constexpr Duration usual_response(Duration interval) {
  return std::min(QueryTimers{}.response, interval / 2);
}

/// Timers whose membership() is that of RFC 9776, 8.4, which waits for two response times.
constexpr QueryTimers slowest(QueryTimers timers) {
  timers.response *= 2;
  return timers;
}

/// The longest that a receiver waits before it repeats a change (RFC 3376, 8.11).
inline constexpr Duration unsolicited_membership_interval = 1s;
/// The same before IGMPv3 and MLDv2 (RFC 2236, 8.10; RFC 2710, 7.10).
inline constexpr Duration older_unsolicited_interval = 10s;
/// How long one IGMPv1 Query keeps an IGMPv2 host at that version (RFC 2236, 8.11).
inline constexpr Duration igmpv1_router_present = 400s;

namespace pim {
inline constexpr Duration hello_period = 30s;
inline constexpr Duration join_period = 60s;
constexpr Duration holdtime(Duration period) { return period * 7 / 2; }
// RFC 7761, 4.11.
inline constexpr Duration propagation_delay = 500ms;
inline constexpr Duration override_interval = 2500ms;
/// How long a Prune waits to be overridden, unless Hellos say otherwise.
inline constexpr Duration prune_delay = propagation_delay + override_interval;
/// The holdtime of a Hello or a Join that never runs out.
inline constexpr std::uint16_t for_ever = 0xffff;
}  // namespace pim

}  // namespace msnip
