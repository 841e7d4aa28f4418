#pragma once

#include "conformance/engine/check.hpp"
#include "conformance/timing/cadence.hpp"
#include "conformance/timing/clock_watch.hpp"

namespace msnip::conformance {

inline Place at(const Node& node, const Beat& beat) { return {node, beat.frame, beat.time}; }

/// The rule that a message comes once in each interval.
class IntervalCheck : public Check {
 public:
  IntervalCheck(World& world, const Rule& rule, std::string_view message)
      : Check(world, rule),
        tolerance_(world.settings.tolerance),
        clock_(world.part<ClockWatch>()),
        message_(message) {}

  /// `plea` is what can be said for a step that is out of turn.
  void judge(const Node& node, const Step& step, Duration interval, const Plea& plea = {});

 private:
  void witness(const Node& node, const Step& step, Duration interval);

  const Tolerance& tolerance_;
  ClockWatch& clock_;
  std::string_view message_;
};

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

  void feed(const Seen& seen, Cadence& cadence, const Beat& beat, Duration holdtime);
  /// The run of messages ends.
  void close(const Node& node, Cadence& cadence);
  void describe(const Cadence& cadence, NodeSummary& summary) const;

 private:
  void judge(const Node& node, const Cadence& cadence, const Step& step);
  void judge_holdtime(const Node& node, const Cadence& cadence, const Step& step);

  const World& world_;
  std::string_view message_;
  Given given_;
  Check holdtime_;
  Check robustness_;
  IntervalCheck interval_;
};

}  // namespace msnip::conformance
