#include "conformance/timing/cadence.hpp"

#include <utility>

namespace msnip::conformance {
namespace {

/// The fewest beats that show a period twice.
constexpr std::size_t period_beats = 3;

}  // namespace

void Cadence::feed(const Beat& beat, Duration holdtime, const Given& given, const StepSink& sink) {
  if (holdtime != holdtime_) {
    close(beat.time, given, sink);
    *this = {};
    holdtime_ = holdtime;
    if (given.interval) pattern_ = pattern_at(*given.interval, holdtime, given);
  }
  if (pattern_) return place(beat, given, sink);

  constexpr std::size_t max_waiting = 24;
  waiting_.reserve(period_beats);
  waiting_.push_back(beat);
  if (period_shows(given) || waiting_.size() == max_waiting) settle(given, sink);
}

void Cadence::close(Time now, const Given& given, const StepSink& sink) {
  if (!pattern_ && !waiting_.empty()) settle(given, sink);
  if (pattern_) schedule_.close(now, pattern_->rhythm(given), sink);
}

bool Cadence::period_shows(const Given& given) const {
  if (waiting_.size() < period_beats) return false;
  const auto last = std::span(waiting_).last<period_beats>();
  const Duration gap = last[2].time - last[1].time;
  if (gap <= given.burst_gap || last[1].prompted || last[2].prompted) return false;
  const auto pattern = pattern_with_period(gap, *holdtime_, given);
  return pattern && abs(last[1].time - last[0].time - pattern->interval) <=
                        given.tolerance.of(pattern->interval);
}

void Cadence::settle(const Given& given, const StepSink& sink) {
  pattern_ = infer(waiting_, *holdtime_, given);
  for (const Beat& beat : std::exchange(waiting_, {})) {
    if (pattern_) place(beat, given, sink);
  }
}

void Cadence::place(const Beat& beat, const Given& given, const StepSink& sink) {
  struct Context {
    const Given& given;
    const StepSink& sink;
  } const context{given, sink};

  schedule_.feed(
      beat, pattern_->rhythm(given), given.tolerance, [this, &context](const Step& step) {
        context.sink(step);
        if (step.kind == Step::Kind::periodic && !step.beat.prompted) ++periods_;
        const Duration before = std::exchange(early_gap_, {});
        if (step.kind != Step::Kind::early || context.given.interval) return;

        // Early twice by the same amount: the node was reconfigured, or losses hid its true period.
        early_gap_ = step.gap;
        if (abs(step.gap - before) > context.given.tolerance.of(step.gap)) return;
        if (const auto shorter = pattern_with_period(step.gap, *holdtime_, context.given)) {
          pattern_ = shorter;
          periods_ = 0;
        }
      });
}

}  // namespace msnip::conformance
