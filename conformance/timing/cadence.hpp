#pragma once

#include <optional>
#include <vector>

#include "conformance/timing/inference.hpp"

namespace msnip::conformance {

/// A node's HISs or Range Maps. Timers are not on the wire, so beats wait here until the pattern
/// is known, and are then placed in it. A new holdtime starts afresh.
class Cadence {
 public:
  /// While `sink` runs, pattern() and holdtime() are those of the step that it is given.
  void feed(const Beat& beat, Duration holdtime, const Given& given, const StepSink& sink);
  void close(Time now, const Given& given, const StepSink& sink);

  [[nodiscard]] const std::optional<Pattern>& pattern() const { return pattern_; }
  [[nodiscard]] std::optional<unsigned> robustness() const {
    return pattern_ ? pattern_->robustness : std::nullopt;
  }
  [[nodiscard]] std::optional<Duration> holdtime() const { return holdtime_; }
  /// How many periods have kept to the pattern.
  [[nodiscard]] unsigned periods() const { return periods_; }
  /// The robustness, if it was given or the pattern has been kept.
  [[nodiscard]] std::optional<unsigned> proven_robustness(const Settings& settings) const {
    return periods_ > 0 ? robustness() : settings.robustness;
  }

 private:
  [[nodiscard]] bool period_shows(const Given& given) const;
  void settle(const Given& given, const StepSink& sink);
  void place(const Beat& beat, const Given& given, const StepSink& sink);

  std::optional<Duration> holdtime_;
  std::optional<Pattern> pattern_;
  std::vector<Beat> waiting_;
  Schedule schedule_;
  Duration early_gap_{};  // of the last step, if it was early
  unsigned periods_ = 0;
};

}  // namespace msnip::conformance
