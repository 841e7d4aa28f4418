#pragma once

#include <optional>
#include <span>

#include "conformance/timing/schedule.hpp"

namespace msnip::conformance {

/// Robustness is tried up to this, the most that IGMP can state. A steady period can prove more.
inline constexpr unsigned max_likely_robustness = 7;

/// What is known of a node's timers before any traffic is seen.
struct Given {
  std::optional<unsigned> robustness;
  std::optional<Duration> interval;
  Duration burst_gap{};
  Tolerance tolerance;
};

/// The timers that a node runs on.
struct Pattern {
  Duration interval{};
  /// Unset if no whole number goes with the interval and the holdtime.
  std::optional<unsigned> robustness;

  [[nodiscard]] Rhythm rhythm(const Given& given) const {
    return {interval, interval, given.burst_gap, robustness.value_or(Timers{}.robustness)};
  }
};

/// Whether a step is late by just as many messages as may be lost in a row.
bool is_loss(const Step& step, const Pattern& pattern, const Tolerance& tolerance);

/// The pattern of a node that is known to send every `interval`.
Pattern pattern_at(Duration interval, Duration holdtime, const Given& given);

/// The likely pattern that has a period of `gap`, if there is one with a robustness above 1.
std::optional<Pattern> pattern_with_period(Duration gap, Duration holdtime, const Given& given);

/// The pattern that explains the beats best, or nothing if they are too few to tell.
std::optional<Pattern> infer(std::span<const Beat> beats, Duration holdtime, const Given& given);

/// Whether timers of this robustness could be configured: their interval is whole seconds.
bool is_plausible(unsigned robustness, Duration holdtime);

/// How far `time` is from the nearest of 1 to `most` intervals.
Duration off_grid(Duration time, Duration interval, unsigned most);

}  // namespace msnip::conformance
