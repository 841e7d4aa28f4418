#include "conformance/timing/schedule.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace msnip::conformance {

void Schedule::feed(const Beat& beat, const Rhythm& rhythm, const Tolerance& tolerance,
                    const StepSink& sink) {
  const Duration slack = tolerance.of(rhythm.interval);
  const Step step = step_for(beat, rhythm, slack);
  if (held_) {
    const bool burst_follows = step.gap <= rhythm.burst_gap && !step.deviates();
    if (burst_follows) last_.kind = last_.beat.starts ? Step::Kind::restart : Step::Kind::astray;
    sink(last_);
  }
  last_ = step;

  if (step.kind == Step::Kind::periodic) {
    last_period_ = beat.time;
    if (!beat.prompted && step.gap > rhythm.burst_gap) anchor_count_ = 0;
  }
  anchor(beat.time, rhythm.interval + slack);
  const bool continues = step.kind != Step::Kind::first && step.gap <= rhythm.burst_gap;
  burst_ = continues ? static_cast<std::uint8_t>(std::min(burst_ + 1, 0xff)) : 1;
  held_ = step.deviates();
  if (!held_) sink(step);
}

void Schedule::close(Time now, const Rhythm& rhythm, const StepSink& sink) {
  if (held_ && now - last_.beat.time <= rhythm.burst_gap) last_.kind = Step::Kind::astray;
  if (held_) sink(last_);
  *this = {};
}

Step Schedule::step_for(const Beat& beat, const Rhythm& rhythm, Duration slack) {
  Step step{place(beat, rhythm, slack), beat};
  if (step.kind != Step::Kind::first) {
    step.gap = beat.time - last_.beat.time;
    step.steady = last_.kind == Step::Kind::periodic;
    step.strays_on = last_.deviates();
  }
  if (step.deviates() && beat.genid != last_.beat.genid) step.kind = Step::Kind::restart;
  if (step.kind == Step::Kind::first) {
    adrift_ = !beat.starts && (beat.prompted || beat.at_edge);
  } else if (step.kind == Step::Kind::early && std::exchange(adrift_, false)) {
    step.kind = Step::Kind::prompted;
  } else if (step.kind == Step::Kind::periodic && !beat.prompted) {
    adrift_ = false;
  }
  if (step.kind == Step::Kind::periodic && !beat.prompted && step.gap > rhythm.interval / 2) {
    step.slipped = slips(abs(step.gap - rhythm.interval)) && step.steady;
  }
  return step;
}

Step::Kind Schedule::place(const Beat& beat, const Rhythm& rhythm, Duration slack) {
  if (anchor_count_ == 0) return Step::Kind::first;
  for (const Time start : std::span(anchors_).first(anchor_count_)) {
    const Duration period = beat.time - start;
    if (period >= rhythm.shortest - slack && period <= rhythm.interval + slack) {
      // Where it is unclear which of two beats was the periodic one, they still end one period.
      const bool again = beat.time - rhythm.shortest / 2 < last_period_;
      return again ? Step::Kind::prompted : Step::Kind::periodic;
    }
  }
  const Duration gap = beat.time - last_.beat.time;
  if (gap > rhythm.interval) return Step::Kind::late;
  if (beat.prompted) return Step::Kind::prompted;
  // A start-up can follow hard on a periodic beat, or on another start-up.
  const bool in_burst = gap <= rhythm.burst_gap && burst_ < 2 * rhythm.burst_size;
  return in_burst ? Step::Kind::burst : Step::Kind::early;
}

bool Schedule::slips(Duration error) {
  const Habit before = habit_;
  habit_ = error <= exact_period && before != Habit::loose ? Habit::exact : Habit::loose;
  return before == Habit::exact && error > 2 * exact_period;
}

void Schedule::anchor(Time time, Duration reach) {
  const auto live = std::span(anchors_).first(anchor_count_);
  const auto overdue =
      std::ranges::remove_if(live, [&](Time start) { return time - start > reach; });
  // When full, the oldest and the newest matter most: the period is restarted or it is not.
  const std::size_t kept = std::min(live.size() - overdue.size(), anchors_.size() - 1);
  anchors_.at(kept) = time;
  anchor_count_ = static_cast<std::uint8_t>(kept + 1);
}

}  // namespace msnip::conformance
