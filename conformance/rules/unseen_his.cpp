#include "conformance/rules/unseen_his.hpp"

#include <algorithm>

namespace msnip::conformance {

Duration holdtime_slack(const Settings& settings, const Cadence& cadence, Duration stated) {
  const Duration interval =
      cadence.pattern() && cadence.holdtime() == stated
          ? cadence.pattern()->interval
          : interval_for(settings.robustness.value_or(Timers{}.robustness), stated);
  return settings.tolerance.of(interval) + settings.tolerance.rounding;
}

UnseenHis::UnseenHis(const World& world, const Node& host, const StrayReport& report)
    : world_(world), host_(host), report_(report) {
  const Settings& settings = world.settings;
  const Cadence& cadence = host.host.cadence;
  const Duration holdtime = report.last.interest.holdtime;
  const Duration slack = holdtime_slack(settings, cadence, holdtime);
  const bool given = settings.robustness || settings.his_interval;
  const bool known =
      cadence.pattern() && cadence.holdtime() == holdtime && (cadence.periods() > 0 || given);

  unsigned seen = 0;
  if (known) {
    const Duration interval = cadence.pattern()->interval;
    seen = cadence.robustness().value_or(static_cast<unsigned>(holdtime / interval) + 1);
    hypotheses_.push_back({seen, interval, slack});

    timers_known_ = true;
    // A change with the whole holdtime would also have had to coincide with the unseen HIS.
    const bool coincidence =
        report.changes && abs(report.implied() - report.time) <= settings.tolerance.rounding;
    if (given || cadence.firm() || (coincidence && cadence.periods() >= 2 && !cadence.doubtful()))
      return;
  }
  // A period that was seen only a few times may be a shorter one with losses.
  const bool regular = known && !cadence.doubtful();
  for (unsigned robustness = 2; robustness <= max_likely_robustness; ++robustness) {
    if (regular && (robustness % seen != 0 || !is_plausible(robustness, holdtime))) continue;
    hypotheses_.push_back(
        {robustness, interval_for(robustness, holdtime),
         regular ? settings.tolerance.rounding + settings.tolerance.minimum : slack});
  }
}

bool UnseenHis::keeps_record_alive() const {
  const InterestRecord& last = report_.last.interest;
  return std::ranges::any_of(hypotheses_, [&](const Hypothesis& timers) {
    const Duration unseen = (timers.robustness - 1) * timers.interval + startup_span(timers);
    const auto next = next_heard();
    return report_.time <= last.expires() + unseen + timers.robustness * timers.slack ||
           (next &&
            *next - report_.time <= std::max(timers.interval + timers.slack, startup_span(timers)));
  });
}

UnseenHis::Excuse UnseenHis::gives_holdtime() const {
  if (report_.prompted && after_reset(hypotheses_.front())) return Excuse::sound;
  // The router would have had to miss every HIS since.
  const Duration slack = hypotheses_.front().slack;
  const auto missed = std::ranges::count_if(report_.heard, [&](Time heard) {
    return heard > report_.implied() + slack && heard < report_.time - world_.reaction();
  });

  const auto found = std::ranges::find_if(hypotheses_, [&](const Hypothesis& timers) {
    return restarts(timers) ||
           (std::cmp_less(missed, timers.robustness) && (precedes_capture() || was_due(timers)));
  });
  if (found == hypotheses_.end()) return Excuse::none;
  return timers_known_ && found != hypotheses_.begin() ? Excuse::far_fetched : Excuse::sound;
}

bool UnseenHis::precedes_capture() const {
  if (report_.reset_after) return false;
  // Before the capture the host may also have had a longer holdtime.
  const Time since = host_.link.since;
  return report_.implied() <= since + hypotheses_.front().slack ||
         (report_.implied() > report_.time + hypotheses_.front().slack &&
          report_.time - since < report_.last.interest.holdtime);
}

bool UnseenHis::was_due(const Hypothesis& timers) const {
  const Time sent = report_.implied();
  // Counting back from the next HIS also covers a clock that stepped in between.
  const auto next = next_heard();
  if (next && abs(*next - sent - timers.interval) <= timers.slack) return true;
  if (sent > report_.time + timers.slack || !after_reset(timers)) return false;
  // Unless the host was seen to start, its schedule also runs back from its first HIS.
  const Time first = report_.heard.front();
  const bool under_way = first - host_.link.since <= report_.last.interest.holdtime + timers.slack;

  return std::ranges::any_of(report_.heard, [&](Time heard) {
    const bool startup = heard <= report_.started || heard > report_.time;
    const Duration slack = timers.slack + (startup ? startup_span(timers) : Duration{});
    if (abs(sent - heard) <= slack) return true;
    return (heard < sent || heard == next || (heard == first && under_way)) &&
           off_grid(abs(sent - heard), timers.interval, timers.robustness - 1) <= slack;
  });
}

/// A timer that was reset between two Reports was reset by an HIS between them.
bool UnseenHis::after_reset(const Hypothesis& timers) const {
  return !report_.reset_after || report_.implied() >= *report_.reset_after - timers.slack;
}

/// Whether the Report may answer the first HIS of a start-up, whose later ones are seen or fall
/// after the capture.
bool UnseenHis::restarts(const Hypothesis& timers) const {
  const Duration until_next = next_heard().value_or(world_.now()) - report_.time;
  const bool fresh = report_.implied() >= report_.time - world_.reaction() - timers.slack;
  return until_next <= startup_span(timers) && (next_heard() || fresh);
}

Duration UnseenHis::startup_span(const Hypothesis& timers) const {
  return (timers.robustness - 1) * world_.startup_gap();
}

std::optional<Time> UnseenHis::next_heard() const {
  const auto next = std::ranges::upper_bound(report_.heard, report_.time);
  return next == report_.heard.end() ? std::nullopt : std::optional(*next);
}

}  // namespace msnip::conformance
