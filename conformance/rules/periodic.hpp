#pragma once

#include "conformance/engine/check.hpp"

namespace msnip::conformance {

/// The three rules that HISs and Range Maps have in common.
class PeriodicChecks {
 public:
  struct Rules {
    const Rule& holdtime;
    const Rule& robustness;
    const Rule& interval;
  };

  PeriodicChecks(World& world, const Rules& rules, std::string_view message,
                 std::optional<Duration> interval);

  [[nodiscard]] const Given& given() const { return given_; }

  /// Whether any timers at all give this holdtime. If none do, that is a breach.
  bool possible(const Seen& seen, Duration holdtime);
  void judge_holdtime(const Node& node, const Cadence& cadence, const Step& step);
  void judge_interval(const Node& node, const Cadence& cadence, const Step& step);

 private:
  void fail_holdtime(const Node& node, const Cadence& cadence, const Step& step);

  std::string_view message_;
  Given given_;
  Check holdtime_;
  Check robustness_;
  Check interval_;
};

}  // namespace msnip::conformance
