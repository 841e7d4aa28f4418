#include "conformance/timing/periodic.hpp"

namespace msnip::conformance {

void IntervalCheck::judge(const Node& node, const Step& step, Duration interval, const Plea& plea) {
  if (step.kind == Step::Kind::periodic) met(node);
  const bool astray = step.kind == Step::Kind::astray;
  if (step.slipped || ((astray || step.deviates()) && !step.strays_on))
    witness(node, step, interval);
  if (!astray && !step.deviates()) return;

  const Duration slack = tolerance_.of(interval);
  const auto words = [interval, slack, gap = step.gap, message = message_] {
    const bool missing = gap > interval && off_grid(gap, interval, 1U << 16U) <= slack;
    return Words{
        fmt::format("{} after the one before, give or take {}", seconds_text(interval),
                    seconds_text(slack)),
        seconds_text(gap),
        missing ? fmt::format("A periodic {} is missing: it was not sent, or it was lost.", message)
                : fmt::format("A periodic {} is {}.", message, gap > interval ? "late" : "early")};
  };
  suspect(at(node, step.beat), words,
          {.span = step.span(),
           .excess = abs(step.gap - interval) - slack,
           .plea = [best = astray ? Plea::assuming(assume::restart) : plea] { return best; }});
}

void IntervalCheck::witness(const Node& node, const Step& step, Duration interval) {
  const Duration by = step.gap - interval;
  const Duration precision = step.slipped ? exact_period : 1s;
  const bool like_loss = off_grid(by, interval, max_likely_robustness) <= precision;
  clock_.period_slipped(
      {&node, &rule(), step.span(), by, precision, step.beat.frame, like_loss, !step.slipped});
}

PeriodicChecks::PeriodicChecks(World& world, const Rules& rules, std::string_view message,
                               std::optional<Duration> interval)
    : world_(world),
      message_(message),
      given_{world.settings.robustness, interval, world.at_most(world.settings.startup_interval),
             world.settings.tolerance},
      holdtime_(world, rules.holdtime),
      robustness_(world, rules.robustness),
      interval_(world, rules.interval, message) {}

void PeriodicChecks::feed(const Seen& seen, Cadence& cadence, const Beat& beat, Duration holdtime) {
  if (holdtime <= holdtime_for(0, {})) {
    return holdtime_.broken(at(seen), [&] {
      return Words{"robustness x interval + 1 s", seconds_text(holdtime),
                   fmt::format("No timers give the holdtime of this {}.", message_)};
    });
  }
  if (const auto before = cadence.holdtime(); before && before != holdtime) {
    close(seen.sender, cadence);
    if (cadence.periods() == 0) {
      holdtime_.suspect(
          at(seen),
          Words{"a holdtime that is kept for a period",
                fmt::format("{}, then {}", seconds_text(*before), seconds_text(holdtime)),
                fmt::format("The holdtime of the {} changes before an interval has borne it out.",
                            message_)},
          {.plea = [] { return Plea::assuming(assume::restart); }});
    }
  }
  const auto sink = [&](const Step& step) { judge(seen.sender, cadence, step); };
  cadence.feed(beat, holdtime, given_, std::cref(sink));
}

void PeriodicChecks::close(const Node& node, Cadence& cadence) {
  if (!cadence.holdtime()) return;
  cadence.close(world_.now(), given_, [&](const Step& step) { judge(node, cadence, step); });
  if (cadence.periods() > 0) return;
  interval_.out_of_sight(node);
  if (given_.interval) return;
  holdtime_.out_of_sight(node);
  robustness_.out_of_sight(node);
}

void PeriodicChecks::describe(const Cadence& cadence, NodeSummary& summary) const {
  if (!cadence.holdtime()) return;
  const auto& pattern = cadence.pattern();
  summary.periods.push_back({message_, pattern ? std::optional(pattern->interval) : std::nullopt,
                             cadence.holdtime(), cadence.robustness()});
}

void PeriodicChecks::judge(const Node& node, const Cadence& cadence, const Step& step) {
  // An interval that was neither given nor kept proves nothing.
  if (!cadence.robustness() || given_.interval || step.kind == Step::Kind::periodic) {
    judge_holdtime(node, cadence, step);
  }
  const bool restarted = node.router && node.device->restarted > step.span().from;
  interval_.judge(node, step, cadence.pattern()->interval,
                  restarted ? Plea::assuming(assume::restart) : Plea{});
}

void PeriodicChecks::judge_holdtime(const Node& node, const Cadence& cadence, const Step& step) {
  const Duration interval = cadence.pattern()->interval;
  const Duration holdtime = *cadence.holdtime();
  if (const auto robustness = cadence.robustness()) {
    holdtime_.met(node);
    const bool likely = *robustness <= max_likely_robustness || given_.robustness;
    return robustness_.expect(*robustness > 1 && likely, at(node, step.beat), [&] {
      return Words{
          likely ? "a robustness of 2 or more" : "a robustness of 7 at most",
          fmt::format("{}: holdtime {}, interval {}", *robustness, seconds_text(holdtime),
                      seconds_text(interval)),
          likely ? fmt::format("One lost {} is enough for its state to run out.", message_)
                 : "The holdtime is far longer than the interval calls for. If that is meant, give "
                   "--robustness."};
    });
  }
  const auto words = [this, interval, holdtime] {
    const auto given = given_.robustness;
    const Duration right = holdtime_for(given.value_or(Timers{}.robustness), interval);
    return Words{
        fmt::format("{} x {} + 1 s, {} {}", given ? std::to_string(*given) : "robustness",
                    seconds_text(interval), given ? "which is" : "such as", seconds_text(right)),
        seconds_text(holdtime),
        fmt::format("The holdtime of the {} does not go with its interval.", message_)};
  };
  holdtime_.suspect(at(node, step.beat), words, {.span = step.span()});
}

}  // namespace msnip::conformance
