#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <functional>
#include <utility>
#include <vector>

#include "conformance/engine/time.hpp"

namespace msnip::conformance {

/// Capture time, and what is to happen later in it.
class TimerQueue {
 public:
  [[nodiscard]] Time now() const { return now_; }

  void at(Time when, std::function<void()>&& action) {
    next_ = std::min(next_, when);
    // Most timers run for one of a few lengths, and so need no sorting within their lane.
    auto& lane = lanes_[when - 2s > now_ ? 1 : 0];
    if (lane.empty() || when >= lane.back().when) {
      lane.push_back({when, std::move(action)});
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

  static Time first_of(const auto& timers) {
    return timers.empty() ? Time::max() : timers.front().when;
  }

  [[gnu::noinline]] void run_next() {
    std::function<void()> action;
    auto& lane = lanes_[first_of(lanes_[1]) == next_ ? 1 : 0];
    if (first_of(lane) == next_) {
      action = std::move(lane.front().action);
      lane.pop_front();
    } else {
      std::ranges::pop_heap(heap_, std::greater(), &Timer::when);
      action = std::move(heap_.back().action);
      heap_.pop_back();
    }
    now_ = std::max(now_, next_);
    next_ = std::min({first_of(lanes_[0]), first_of(lanes_[1]), first_of(heap_)});
    action();
  }

  Time now_ = Time::min();
  Time next_ = Time::max();
  std::array<std::deque<Timer>, 2> lanes_;  // the short timers, and the long
  std::vector<Timer> heap_;
};

}  // namespace msnip::conformance
