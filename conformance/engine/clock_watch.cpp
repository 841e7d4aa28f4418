#include "conformance/engine/clock_watch.hpp"

#include <algorithm>
#include <utility>

namespace msnip::conformance {
namespace {

constexpr std::size_t max_slips = 64;
constexpr Duration same_slip = 1s;
/// Long enough for the slowest of the usual timers to show the same slip.
constexpr Duration slip_patience = 180s;

}  // namespace

bool ClockWatch::Slip::coincides(const Slip& other) const {
  return from < other.to && other.from < to && abs(by - other.by) <= same_slip;
}

void ClockWatch::unless_stepped(const Node& node, const Rule& rule, const Step& step,
                                Duration interval, std::function<void()> accuse) {
  const Duration by = step.gap - interval;
  const bool like_loss = off_grid(by, interval, max_likely_robustness) <= same_slip;
  Slip slip{&node, &rule, step.beat.time - step.gap, step.beat.time, by, like_loss, timers_.now()};
  if (std::ranges::any_of(steps_, [&](const Slip& known) { return known.coincides(slip); })) return;
  if (!step.steady) return accuse();

  const bool witnessed = std::ranges::any_of(recent_, [&](const Slip& other) {
    return other.node != &node && other.rule != &rule && other.coincides(slip) &&
           !(other.like_loss && like_loss);
  });
  if (witnessed && steps_.size() < max_slips) {
    ledger_.warn("Unrelated timers slipped together, which is taken for a step of the clock",
                 step.beat.frame);
    std::erase_if(recent_, [&](const Slip& other) { return other.coincides(slip); });
    steps_.push_back(slip);
    return;
  }

  slip.accuse = std::move(accuse);
  recent_.push_back(std::move(slip));
  if (recent_.size() > max_slips) {
    if (recent_.front().accuse) recent_.front().accuse();
    recent_.pop_front();
  }
  timers_.at(timers_.now() + slip_patience, [this] { settle(timers_.now() - slip_patience); });
}

void ClockWatch::settle(Time time) {
  for (Slip& slip : recent_) {
    if (slip.accuse && slip.noticed <= time) std::exchange(slip.accuse, {})();
  }
}

}  // namespace msnip::conformance
