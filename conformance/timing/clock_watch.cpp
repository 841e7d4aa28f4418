#include "conformance/timing/clock_watch.hpp"

#include <algorithm>

#include "conformance/timing/schedule.hpp"

namespace msnip::conformance {
namespace {

using Slip = ClockWatch::Slip;

constexpr std::size_t max_slips = 64;
/// A holdtime is rounded, and periods have jitter besides.
constexpr Duration countdown_precision = 1500ms;

bool coincide(const Slip& a, const Slip& b) {
  return a.span.overlaps(b.span) && abs(a.by - b.by) <= std::max(a.precision, b.precision);
}

bool is_vouched_for(const Slip& slip, const std::deque<Slip>& others) {
  return std::ranges::any_of(others, [&](const Slip& other) {
    return slip.node != other.node && slip.rule != other.rule && coincide(slip, other) &&
           (slip.out_of_turn || other.out_of_turn) && !(slip.like_loss && other.like_loss);
  });
}

}  // namespace

void ClockWatch::period_slipped(const Slip& slip) {
  consider(slip,
           is_vouched_for(slip, periods_) || is_vouched_for(slip, countdowns_) || is_shared(slip),
           periods_);
}

void ClockWatch::countdown_slipped(Span span, Duration by, FrameNumber frame) {
  // A wrong holdtime and a lost message are both too common to make a step between them.
  const Slip slip{nullptr, nullptr, span, by, countdown_precision, frame, true, true};
  consider(slip, is_vouched_for(slip, periods_), countdowns_);
}

/// Hosts of one make may share a fault. So timers of one kind have to be several and to agree well,
/// and are believed only once.
bool ClockWatch::is_shared(const Slip& slip) const {
  if (!slip.out_of_turn || slip.like_loss || !steps_.empty()) return false;
  std::size_t others = 0;
  std::size_t agreeing = 0;
  for (const Slip& other : periods_) {
    if (other.node->address == slip.node->address || !other.span.overlaps(slip.span)) continue;
    ++others;
    if (abs(other.by - slip.by) <= exact_period) ++agreeing;
  }
  return agreeing >= 2 && 2 * agreeing > others;
}

void ClockWatch::consider(const Slip& slip, bool confirmed, std::deque<Slip>& recent) {
  if (std::ranges::any_of(steps_, [&](const Slip& step) { return coincide(step, slip); })) return;
  if (!confirmed || steps_.size() == max_slips) {
    if (recent.size() == max_slips) recent.pop_front();
    return recent.push_back(slip);
  }
  Span when = slip.span;
  for (const Slip& other : periods_) {
    if (coincide(other, slip) && when.overlaps(other.span)) when = when & other.span;
  }
  world.ledger.warn("Unrelated timers slipped together, which is taken for a step of the clock",
                    slip.frame);
  world.docket.clock_stepped(when, abs(slip.by) + countdown_precision);
  steps_.push_back(slip);
}

}  // namespace msnip::conformance
