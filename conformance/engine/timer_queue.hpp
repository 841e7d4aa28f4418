#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <utility>
#include <vector>

#include "msnip/wire/datagram.hpp"

namespace msnip::conformance {

/// Capture time, and what is to happen later in it.
class TimerQueue {
 public:
  [[nodiscard]] Time now() const { return now_; }

  void at(Time when, std::function<void()> action) {
    next_ = std::min(next_, when);
    if (in_order_.empty() || when >= in_order_.back().when) {
      in_order_.push_back({when, std::move(action)});
    } else {
      heap_.push_back({when, std::move(action)});
      std::ranges::push_heap(heap_, std::greater(), &Timer::when);
    }
  }

  /// Runs what falls due before `time`, each at its own time. Time never runs backwards.
  void advance(Time time) {
    while (next_ < time) run_next();
    now_ = std::max(now_, time);
  }

 private:
  struct Timer {
    Time when;
    std::function<void()> action;
  };

  [[gnu::noinline]] void run_next() {
    std::function<void()> action;
    if (!in_order_.empty() && in_order_.front().when == next_) {
      action = std::move(in_order_.front().action);
      in_order_.pop_front();
    } else {
      std::ranges::pop_heap(heap_, std::greater(), &Timer::when);
      action = std::move(heap_.back().action);
      heap_.pop_back();
    }
    now_ = std::max(now_, next_);
    next_ = std::min(in_order_.empty() ? Time::max() : in_order_.front().when,
                     heap_.empty() ? Time::max() : heap_.front().when);
    action();
  }

  Time now_ = Time::min();
  Time next_ = Time::max();
  std::deque<Timer> in_order_;  // most timers run equally long, and so need no sorting
  std::vector<Timer> heap_;
};

}  // namespace msnip::conformance
