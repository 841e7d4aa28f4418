#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "conformance/engine/ledger.hpp"
#include "conformance/engine/nodes.hpp"
#include "conformance/engine/timer_queue.hpp"

namespace msnip::conformance {

/// A small step of the capture's clock hides between two packets. It shows in that unrelated timers
/// all seem to slip by the same amount at the same moment.
class ClockWatch {
 public:
  ClockWatch(TimerQueue& timers, Ledger& ledger) : timers_(timers), ledger_(ledger) {}

  /// Runs `accuse` unless the step, which is out of turn, proves to be the clock's doing.
  void unless_stepped(const Node& node, const Rule& rule, const Step& step, Duration interval,
                      std::function<void()> accuse);
  /// Hears of a period that was within its tolerance, but not as exact as the node's others.
  void period_slipped(const Node& node, const Rule& rule, const Step& step, Duration interval);
  /// Hears of a holdtime that ran down by less than the time that passed, or by more.
  void countdown_slipped(const Rule& rule, Span span, Duration by, FrameNumber frame);
  /// Runs what has waited since before `time`.
  void settle(Time time);

 private:
  struct Slip {
    const Node* node = nullptr;  // null for a countdown, which is unrelated to its router's periods
    const Rule* rule;
    Span span;
    Duration by;
    Duration precision;
    FrameNumber frame = 0;
    bool like_loss = false;
    bool out_of_turn = false;  // beyond its tolerance
    Time noticed;
    std::function<void()> accuse;  // empty once it has run, or if there is nothing to accuse of

    [[nodiscard]] bool coincides(const Slip& other) const;
    [[nodiscard]] bool vouches_for(const Slip& other) const;
  };

  [[nodiscard]] bool is_known(const Slip& slip) const;
  [[nodiscard]] bool is_shared(const Slip& slip) const;
  void consider(Slip slip);

  TimerQueue& timers_;
  Ledger& ledger_;
  std::deque<Slip> recent_;
  std::vector<Slip> steps_;
};

}  // namespace msnip::conformance
