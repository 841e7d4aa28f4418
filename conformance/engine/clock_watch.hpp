#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "conformance/engine/ledger.hpp"
#include "conformance/engine/nodes.hpp"
#include "conformance/engine/timer_queue.hpp"

namespace msnip::conformance {

/// A small step of the capture's clock hides between two packets. It shows in that different nodes'
/// unrelated timers all seem to slip by the same amount at the same moment.
class ClockWatch {
 public:
  ClockWatch(TimerQueue& timers, Ledger& ledger) : timers_(timers), ledger_(ledger) {}

  /// Runs `accuse` unless the step, which is out of turn, proves to be the clock's doing.
  void unless_stepped(const Node& node, const Rule& rule, const Step& step, Duration interval,
                      std::function<void()> accuse);
  /// Runs what has waited since before `time`.
  void settle(Time time);

 private:
  struct Slip {
    const Node* node;
    const Rule* rule;
    Time from;
    Time to;
    Duration by;
    bool like_loss;
    Time noticed;
    std::function<void()> accuse;  // empty once it has run or was excused

    [[nodiscard]] bool coincides(const Slip& other) const;
  };

  TimerQueue& timers_;
  Ledger& ledger_;
  std::deque<Slip> recent_;
  std::vector<Slip> steps_;
};

}  // namespace msnip::conformance
