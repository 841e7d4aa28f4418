#include "conformance/rules/periodic.hpp"

namespace msnip::conformance {

PeriodicChecks::PeriodicChecks(World& world, const Rules& rules, std::string_view message,
                               std::optional<Duration> interval)
    : message_(message),
      given_{world.settings.robustness, interval, world.startup_gap(), world.settings.tolerance},
      holdtime_(world, rules.holdtime),
      robustness_(world, rules.robustness),
      interval_(world, rules.interval) {}

bool PeriodicChecks::possible(const Seen& seen, Duration holdtime) {
  if (interval_for(1, holdtime) > Duration{}) {
    holdtime_.undecided();
    robustness_.undecided();
    interval_.undecided();
    return true;
  }
  holdtime_.fail(at(seen), {"robustness x interval + 1 s", seconds_text(holdtime),
                            fmt::format("No timers give the holdtime of this {}.", message_)});
  return false;
}

void PeriodicChecks::judge_holdtime(const Node& node, const Cadence& cadence, const Step& step) {
  const Pattern& pattern = *cadence.pattern();
  // An interval that was neither given nor kept proves nothing.
  if (pattern.robustness && !given_.interval && step.kind != Step::Kind::periodic) return;

  if (!pattern.robustness) return fail_holdtime(node, cadence, step);
  holdtime_.pass();
  robustness_.expect(pattern.robustness != 1U, at(node, step), [&] {
    return Words{"a robustness of 2 or more",
                 fmt::format("1: holdtime {}, interval {}", seconds_text(*cadence.holdtime()),
                             seconds_text(pattern.interval)),
                 fmt::format("One lost {} is enough for its state to run out.", message_)};
  });
}

void PeriodicChecks::fail_holdtime(const Node& node, const Cadence& cadence, const Step& step) {
  const Duration interval = cadence.pattern()->interval;
  const unsigned robustness = given_.robustness.value_or(Timers{}.robustness);
  holdtime_.fail(at(node, step),
                 {fmt::format("{} x {} + 1 s, {}{}",
                              given_.robustness ? std::to_string(robustness) : "robustness",
                              seconds_text(interval), given_.robustness ? "which is " : "such as ",
                              seconds_text(holdtime_for(robustness, interval))),
                  seconds_text(*cadence.holdtime()),
                  fmt::format("The holdtime of the {} does not go with its interval.", message_)},
                 {.span = step.span(), .holds_unseen = step.kind == Step::Kind::periodic});
}

void PeriodicChecks::judge_interval(const Node& node, const Cadence& cadence, const Step& step) {
  const Duration interval = cadence.pattern()->interval;
  if (step.kind == Step::Kind::periodic) interval_.pass_in_turn(node, step, interval);
  if (step.deviates()) interval_.fail_out_of_turn(node, step, interval, message_);
}

}  // namespace msnip::conformance
