#pragma once

#include <cstdint>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "msnip/wire/datagram.hpp"

namespace msnip::conformance {

/// Capture time, and what is to happen later in it.
class TimerQueue {
 public:
  [[nodiscard]] Time now() const { return now_; }

  void at(Time when, std::function<void()> action) {
    if (free_.empty()) {
      free_.push_back(actions_.size());
      actions_.emplace_back();
    }
    actions_[free_.back()] = std::move(action);
    due_.emplace(when, free_.back());
    free_.pop_back();
  }

  /// Runs what falls due before `time`, each at its own time. Time never runs backwards.
  void advance(Time time) {
    if (!due_.empty() && due_.top().first < time) run_until(time);
    now_ = std::max(now_, time);
  }

 private:
  using Due = std::pair<Time, std::size_t>;

  struct Later {
    bool operator()(const Due& a, const Due& b) const { return a.first > b.first; }
  };

  [[gnu::noinline]] void run_until(Time time) {
    while (!due_.empty() && due_.top().first < time) {
      const auto [when, slot] = due_.top();
      due_.pop();
      now_ = std::max(now_, when);
      const auto action = std::move(actions_[slot]);
      free_.push_back(slot);
      action();
    }
  }

  Time now_ = Time::min();
  std::priority_queue<Due, std::vector<Due>, Later> due_;
  std::vector<std::function<void()>> actions_;  // apart from the heap, which then moves little
  std::vector<std::size_t> free_;
};

}  // namespace msnip::conformance
