#include "conformance/timing/inference.hpp"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

namespace msnip::conformance {
namespace {

/// What a run of beats shows, before any timers are assumed.
struct Sample {
  std::vector<Duration> gaps;  // those that are neither in a burst nor prompted
  unsigned longest_burst = 1;
  bool prompted = false;
  Duration steady{};  // the period that most gaps agree on
  std::size_t steady_count = 0;
  bool plain = false;           // one such gap does not follow a start-up, which may shorten it
  std::size_t exact_count = 0;  // of all gaps, those that are just that long
};

/// The mean and the size of the largest set of gaps that are alike.
std::pair<Duration, std::size_t> commonest(std::span<const Duration> gaps,
                                           const Tolerance& tolerance) {
  std::pair<Duration, std::int64_t> best;
  for (const Duration gap : gaps) {
    Duration sum{};
    std::int64_t alike = 0;
    for (const Duration other : gaps) {
      if (abs(other - gap) > tolerance.of(gap)) continue;
      sum += other;
      ++alike;
    }
    if (alike > best.second) best = {sum / alike, alike};
  }
  return best;
}

Sample sample_of(std::span<const Beat> beats, const Given& given) {
  Sample sample;
  sample.gaps.reserve(beats.size());
  unsigned burst = 1;
  for (std::size_t i = 1; i < beats.size(); ++i) {
    const Duration gap = beats[i].time - beats[i - 1].time;
    burst = gap <= given.burst_gap ? burst + 1 : 1;
    if (!beats[i].prompted) sample.longest_burst = std::max(sample.longest_burst, burst);
    sample.prompted = sample.prompted || (beats[i].prompted && burst == 1);
    // A burst that goes on and on is a short period.
    const bool periodic = burst == 1 || burst > max_likely_robustness;
    if (periodic && gap > Duration{} && !beats[i].prompted && !beats[i - 1].prompted) {
      sample.gaps.push_back(gap);
    }
  }
  std::tie(sample.steady, sample.steady_count) = commonest(sample.gaps, given.tolerance);
  for (std::size_t i = 1; i < beats.size(); ++i) {
    const Duration error = abs(beats[i].time - beats[i - 1].time - sample.steady);
    const bool after_start =
        i > 1 ? beats[i - 1].time - beats[i - 2].time <= given.burst_gap : beats[0].at_edge;
    if (error <= exact_period) ++sample.exact_count;
    if (error <= given.tolerance.of(sample.steady))
      sample.plain |= !after_start || sample.steady <= given.burst_gap;
  }
  return sample;
}

bool shows(const Sample& sample, const Pattern& pattern, const Given& given) {
  return std::ranges::any_of(sample.gaps, [&](Duration gap) {
    return abs(gap - pattern.interval) <= given.tolerance.of(pattern.interval);
  });
}

/// The patterns that a holdtime suggests, the most usual first.
std::vector<Pattern> nominal_patterns(Duration holdtime, const Given& given) {
  if (given.robustness) return {{interval_for(*given.robustness, holdtime), given.robustness}};
  std::vector<Pattern> patterns;
  patterns.reserve(max_likely_robustness);
  for (unsigned robustness = 2; robustness <= max_likely_robustness; ++robustness) {
    patterns.push_back({interval_for(robustness, holdtime), robustness});
  }
  return patterns;
}

/// Whether messages that were lost, never a whole robustness in a row, explain every gap.
bool loss_explains(const Pattern& pattern, const Sample& sample, Duration holdtime,
                   const Given& given) {
  const unsigned robustness = pattern.robustness.value_or(1);
  // Loss that keeps perfect time for this long is the sender's own period.
  const auto lost_each_time = (sample.steady - pattern.interval / 2) / pattern.interval;
  const std::size_t too_regular = lost_each_time > 1 || sample.longest_burst > 1 ? 4 : 6;
  const bool stated = given.robustness || sample.longest_burst == robustness;
  if (!stated && (!is_plausible(robustness, holdtime) || sample.steady_count >= too_regular)) {
    return false;
  }

  // A sender that keeps time so exactly would keep its own interval as well.
  const Duration slack = sample.exact_count >= 3 && !stated
                             ? (lost_each_time + 1) * given.tolerance.minimum
                             : given.tolerance.of(pattern.interval);
  return off_grid(sample.steady, pattern.interval, robustness) <= slack;
}

struct Score {
  unsigned periodic = 0;
  unsigned unprompted = 0;  // of the periodic beats
  unsigned deviations = 0;
  unsigned losses = 0;  // of the deviations
};

Score score_of(const Pattern& pattern, std::span<const Beat> beats, const Given& given) {
  Score score;
  const StepSink count = [&](const Step& step) {
    score.periodic += step.kind == Step::Kind::periodic ? 1 : 0;
    score.unprompted += step.kind == Step::Kind::periodic && !step.beat.prompted ? 1 : 0;
    score.deviations += step.deviates() ? 1U : 0U;
    score.losses += is_loss(step, pattern, given.tolerance) ? 1U : 0U;
  };
  Schedule schedule;
  for (const Beat& beat : beats) schedule.feed(beat, pattern.rhythm(given), given.tolerance, count);
  schedule.close(Time::max(), pattern.rhythm(given), count);
  return score;
}

/// Of the patterns that explain at least one period, the one that leaves the least unexplained.
std::optional<Pattern> best_of(std::span<const Pattern> patterns, std::span<const Beat> beats,
                               const Sample& sample, const Given& given) {
  std::optional<Pattern> best;
  std::tuple<unsigned, int, bool> least;
  for (const Pattern& pattern : patterns) {
    const Score score = score_of(pattern, beats, given);
    const bool wrong_burst = sample.longest_burst > 1 && pattern.robustness != sample.longest_burst;
    const std::tuple unexplained(8 * (score.deviations - score.losses) + score.losses,
                                 -static_cast<int>(score.periodic), wrong_burst);
    // A single period among prompted beats, or beside a deviation, may be chance.
    const bool lone = sample.prompted ? score.unprompted < 2 : score.periodic < 2;
    const bool by_chance =
        lone && sample.gaps.size() < 3 &&
        (score.deviations > 0 || (sample.prompted && !shows(sample, pattern, given)));
    if (score.periodic == 0 || by_chance || (best && unexplained >= least)) continue;
    best = pattern;
    least = unexplained;
  }
  return best;
}

}  // namespace

bool is_plausible(unsigned robustness, Duration holdtime) {
  return interval_for(robustness, holdtime) % std::chrono::seconds(1) == Duration{};
}

Duration off_grid(Duration time, Duration interval, unsigned most) {
  if (interval <= Duration{}) return abs(time);
  const auto steps =
      std::clamp<Duration::rep>((time + interval / 2) / interval, 1, std::max(most, 1U));
  return abs(time - steps * interval);
}

bool is_loss(const Step& step, const Pattern& pattern, const Tolerance& tolerance) {
  return step.kind == Step::Kind::late &&
         off_grid(step.gap, pattern.interval, pattern.robustness.value_or(1)) <=
             tolerance.of(pattern.interval);
}

Pattern pattern_at(Duration interval, Duration holdtime, const Given& given) {
  const auto nearest = (interval_for(1, holdtime) + interval / 2) / std::max(interval, Duration(1));
  const auto robustness = given.robustness.value_or(
      static_cast<unsigned>(std::clamp<Duration::rep>(nearest, 1, 1 << 20)));
  // A measured period carries its tolerance into each of the intervals in the holdtime.
  const Duration slack = given.tolerance.of(interval) * (given.interval ? 1 : robustness);
  const bool fits =
      abs(holdtime - holdtime_for(robustness, interval)) <= slack + given.tolerance.rounding;
  return {interval, fits ? std::optional(robustness) : std::nullopt};
}

std::optional<Pattern> pattern_with_period(Duration gap, Duration holdtime, const Given& given) {
  const auto robustness = pattern_at(gap, holdtime, given).robustness.value_or(0);
  if (robustness < 2 || (robustness > max_likely_robustness && !given.robustness)) {
    return std::nullopt;
  }
  const Duration interval = interval_for(robustness, holdtime);
  if (abs(gap - interval) > given.tolerance.of(interval)) return std::nullopt;
  return Pattern{interval, robustness};
}

std::optional<Pattern> infer(std::span<const Beat> beats, Duration holdtime, const Given& given) {
  const Sample sample = sample_of(beats, given);
  const std::vector<Pattern> nominal = nominal_patterns(holdtime, given);
  std::vector<Pattern> candidates = nominal;

  // Two restarts can be about as far apart by chance, but hardly to the fraction of a second.
  const auto exact = std::ranges::count_if(sample.gaps, [&](Duration gap) {
    return abs(gap - sample.steady) <= given.tolerance.minimum / 2;
  });
  const bool steady = sample.plain && (sample.steady_count >= 3 || exact >= 2) &&
                      2 * sample.steady_count > sample.gaps.size();
  const Pattern measured = steady ? pattern_at(sample.steady, holdtime, given) : Pattern{};
  // A period of a whole holdtime is also what a run of lost messages looks like.
  const bool just_loss = measured.robustness == 1 && !given.robustness &&
                         sample.steady_count < (sample.longest_burst > 1 ? 3 : 2);
  if (measured.robustness && !just_loss) candidates.push_back(measured);
  // Against a steady period, it takes a plain gap to speak for another.
  if (steady) {
    std::erase_if(candidates,
                  [&](const Pattern& pattern) { return !shows(sample, pattern, given); });
  }
  if (const auto best = best_of(candidates, beats, sample, given)) return best;

  if (!steady) {
    // A gap that fits no timers at all is wrong under the usual ones too.
    const bool erratic =
        sample.gaps.size() >= 3 || std::ranges::any_of(sample.gaps, [&](Duration gap) {
          return !pattern_with_period(gap, holdtime, given);
        });
    return erratic || given.robustness ? std::optional(nominal.front()) : std::nullopt;
  }
  const auto lossy = std::ranges::find_if(nominal, [&](const Pattern& pattern) {
    return loss_explains(pattern, sample, holdtime, given);
  });
  return lossy != nominal.end() ? *lossy : measured;
}

}  // namespace msnip::conformance
