#include "conformance/engine/clock_watch.hpp"

#include <algorithm>
#include <utility>

namespace msnip::conformance {
namespace {

constexpr std::size_t max_slips = 64;
/// Periods have jitter, and a holdtime is rounded besides.
constexpr Duration period_precision = 1s;
constexpr Duration countdown_precision = 1500ms;
/// Long enough for the slowest of the usual timers to show the same slip.
constexpr Duration slip_patience = 180s;

}  // namespace

bool ClockWatch::Slip::coincides(const Slip& other) const {
  return span.overlaps(other.span) && abs(by - other.by) <= std::max(precision, other.precision);
}

bool ClockWatch::Slip::vouches_for(const Slip& other) const {
  return node != other.node && rule != other.rule && coincides(other) &&
         (out_of_turn || other.out_of_turn) && !(like_loss && other.like_loss);
}

void ClockWatch::unless_stepped(const Node& node, const Rule& rule, const Step& step,
                                Duration interval, std::function<void()> accuse) {
  const Duration by = step.gap - interval;
  Slip slip{.node = &node,
            .rule = &rule,
            .span = step.span(),
            .by = by,
            .precision = period_precision,
            .frame = step.beat.frame,
            .like_loss = off_grid(by, interval, max_likely_robustness) <= period_precision,
            .out_of_turn = true,
            .accuse = std::move(accuse)};
  if (!step.strays_on) return consider(std::move(slip));
  if (!is_known(slip)) slip.accuse();
}

void ClockWatch::period_slipped(const Node& node, const Rule& rule, const Step& step,
                                Duration interval) {
  consider({&node, &rule, step.span(), step.gap - interval, exact_period, step.beat.frame});
}

void ClockWatch::countdown_slipped(const Rule& rule, Span span, Duration by, FrameNumber frame) {
  // A wrong holdtime and a lost message are both too common to make a step between them.
  consider({.rule = &rule,
            .span = span,
            .by = by,
            .precision = countdown_precision,
            .frame = frame,
            .like_loss = true,
            .out_of_turn = true});
}

bool ClockWatch::is_known(const Slip& slip) const {
  return std::ranges::any_of(steps_, [&](const Slip& known) { return known.coincides(slip); });
}

/// Hosts of one make may share a fault. So timers of one kind have to be several and to agree well,
/// and are believed only once.
bool ClockWatch::is_shared(const Slip& slip) const {
  if (!slip.out_of_turn || slip.like_loss || !steps_.empty()) return false;
  std::size_t others = 0;
  std::size_t agreeing = 0;
  for (const Slip& other : recent_) {
    if (other.node == nullptr || other.node->address == slip.node->address ||
        !other.span.overlaps(slip.span))
      continue;
    ++others;
    if (abs(other.by - slip.by) <= exact_period) ++agreeing;
  }
  return agreeing >= 2 && 2 * agreeing > others;
}

void ClockWatch::consider(Slip slip) {
  if (is_known(slip)) return;
  const auto vouches = [&](const Slip& other) { return other.vouches_for(slip); };
  if ((std::ranges::any_of(recent_, vouches) || is_shared(slip)) && steps_.size() < max_slips) {
    Span when = slip.span;
    std::erase_if(recent_, [&](const Slip& other) {
      if (other.coincides(slip) && when.overlaps(other.span)) when = when & other.span;
      return other.coincides(slip);
    });
    ledger_.warn("Unrelated timers slipped together, which is taken for a step of the clock",
                 slip.frame);
    ledger_.clock_stepped(when, abs(slip.by) + countdown_precision);
    slip.precision = std::max(slip.precision, period_precision);
    steps_.push_back(std::move(slip));
    return;
  }

  slip.noticed = timers_.now();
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
