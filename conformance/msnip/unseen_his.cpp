#include "conformance/msnip/unseen_his.hpp"

#include <limits>

namespace msnip::conformance {
namespace {

constexpr unsigned impossible = Plea::untenable;
/// As many losses in a row as a robustness allows never make an error.
constexpr unsigned barely_possible = impossible - 1;

}  // namespace

Duration holdtime_slack(const Settings& settings, const Source& source) {
  if (source.history.empty()) return {};
  const Cadence& cadence = source.cadence;
  const Duration holdtime = source.history[0].holdtime;
  const Duration interval =
      cadence.pattern() && cadence.holdtime() == holdtime
          ? cadence.pattern()->interval
          : interval_for(settings.robustness.value_or(Timers{}.robustness), holdtime);
  return settings.tolerance.of(interval) + settings.tolerance.rounding;
}

UnseenHis::UnseenHis(const World& world, const Source& source, const StrayReport& report,
                     bool prompted)
    : world_(world),
      source_(source),
      report_(report),
      prompted_(prompted),
      slack_(holdtime_slack(world.settings, source)),
      startup_gap_(world.at_most(world.settings.startup_interval)) {
  const HisHistory& history = source.history;
  if (history[history.size() - 1].heard > report.last.heard) heard_[count_++] = &report.last;
  for (std::size_t age = history.size(); age-- > 0;) heard_.at(count_++) = &history[age];
}

/// The least that `cost` comes to under any reading. One that fits the HISs that were seen worse
/// than another has that to answer for.
unsigned UnseenHis::least(const auto& cost) const {
  const Settings& settings = world_.settings;
  const Duration holdtime = report_.last.holdtime;
  std::array<Reading, max_likely_robustness> readings;
  std::size_t count = 0;
  if (const auto& pattern = source_.cadence.pattern();
      pattern && source_.cadence.holdtime() == holdtime) {
    const auto enough = static_cast<unsigned>(holdtime / pattern->interval) + 1;
    readings[count++] = {pattern->robustness.value_or(enough), pattern->interval};
  }
  for (unsigned robustness = 2; robustness <= max_likely_robustness; ++robustness) {
    if (settings.his_interval) break;
    const unsigned chosen = settings.robustness.value_or(robustness);
    const Duration interval = interval_for(chosen, holdtime);
    if (interval > Duration{}) readings.at(count++) = {chosen, interval};
  }

  unsigned best = std::numeric_limits<unsigned>::max();
  for (std::size_t i = 0; i < count && best > 0; ++i) best = std::min(best, misfit(readings[i]));
  unsigned result = impossible;
  for (const Reading& reading : std::span(readings).first(count)) {
    const unsigned own = cost(reading);
    if (own >= result) continue;
    // One of the losses that a reading needs may be this HIS.
    const unsigned all = own + std::max(misfit(reading) - best, 1U) - 1;
    // Where no reading fits without loss, one that fits this HIS exactly is never ruled out.
    result = std::min(result, own == 1 && best > 0 ? std::min(all, barely_possible) : all);
  }
  return result;
}

/// The coincidences that it takes for a host with these timers to show the HISs that it did.
unsigned UnseenHis::misfit(const Reading& reading) const {
  constexpr unsigned restart = 3;
  const Tolerance& tolerance = world_.settings.tolerance;
  unsigned cost = reading.interval % 1s == Duration{} ? 0 : 2;
  unsigned burst = 1;
  for (std::size_t i = 1; i < count_; ++i) {
    const Duration gap = heard_[i]->heard - heard_[i - 1]->heard;
    if (gap <= startup_gap_) {
      ++burst;
      continue;
    }
    // The period may run from any HIS of a start-up.
    const Duration leeway = (burst - 1) * startup_gap_;
    if (burst > 1) cost += burst > reading.robustness ? 1 : reading.robustness - burst;
    burst = 1;
    const bool opens_burst =
        i + 1 < count_ && heard_[i + 1]->heard - heard_[i]->heard <= startup_gap_;
    if (opens_burst) continue;
    if (heard_[i]->prompted || heard_[i - 1]->prompted) {
      cost += static_cast<unsigned>(
          std::min<Duration::rep>(gap / world_.at_most(reading.interval), restart));
      continue;
    }
    const auto periods =
        std::max<Duration::rep>((gap + reading.interval / 2) / reading.interval, 1);
    const bool on_grid =
        abs(gap - periods * reading.interval) <= periods * tolerance.of(reading.interval) + leeway;
    cost += on_grid && periods <= reading.robustness ? static_cast<unsigned>(periods - 1) : restart;
  }
  return cost;
}

/// The cost of the implied HIS as a periodic one that the capture missed.
unsigned UnseenHis::was_due(const Reading& reading) const {
  const Tolerance& tolerance = world_.settings.tolerance;
  const Time sent = report_.implied();
  const Duration jitter = tolerance.of(reading.interval);
  const Duration reach = std::max(reading.robustness, 2U) * reading.interval - reading.interval / 2;
  unsigned cost = impossible;
  for (const HeardHis* anchor : heard()) {
    const Duration distance = abs(sent - anchor->heard);
    if (distance >= reach) continue;
    const auto periods = (distance + reading.interval / 2) / reading.interval;
    if (periods == 0) continue;
    const bool forward = anchor->heard < sent;
    const Time due = anchor->heard + (forward ? periods : -periods) * reading.interval;
    // The period may also run from an HIS of the same start-up that was lost.
    const Duration drift = periods * jitter;
    const Duration leeway =
        anchor->may_start ? (reading.robustness - 1) * startup_gap_ : Duration{};
    const Duration error = abs(sent - due) - tolerance.rounding - drift;
    const auto shown = [&](const HeardHis* his) { return abs(his->heard - due) <= drift; };
    if (error > leeway || due > report_.time + drift + leeway ||
        std::ranges::any_of(heard(), shown)) {
      continue;
    }
    cost = std::min(cost, 1 + (forward ? 0U : 1U) + (error > Duration{} ? 1U : 0U));
  }
  return cost;
}

/// The cost of the implied HIS as one of a start-up that the capture shows in part.
unsigned UnseenHis::in_startup(const Reading& reading) const {
  const Time sent = report_.implied();
  const Duration span = (reading.robustness - 1) * startup_gap_;
  // The rest of a start-up may lie past the capture's end.
  unsigned cost = world_.now() - sent <= span + slack_ && heard().back()->heard <= report_.time
                      ? 2
                      : impossible;
  for (const HeardHis* his : heard()) {
    const Duration rounding = world_.settings.tolerance.rounding;
    if (abs(his->heard - sent) > span + rounding || his->heard - report_.time > span) continue;
    // A restart may happen to put an HIS where the next one was due.
    if (his->may_start || his->heard > report_.time)
      cost = std::min(cost, his->may_start ? 1U : 4U);
  }
  return cost;
}

/// The cost of the router's timer not running from any HIS after `heard`.
unsigned UnseenHis::missed_since(Time heard) const {
  using enum StrayReport::Purpose;
  if (heard < report_.reset_after - slack_ - world_.reaction) return impossible;
  unsigned cost = 0;
  for (const HeardHis* his : this->heard()) {
    if (his->heard <= heard || his->heard > report_.time || his->standing != Standing::accepted) {
      continue;
    }
    // A change can cross an HIS on the wire. An answer cannot.
    const bool crossed = report_.time - his->heard <= world_.reaction;
    cost += !crossed ? 1U : report_.purpose == answer ? 2U : report_.purpose == unknown ? 1U : 0U;
  }
  return std::min(cost, barely_possible);
}

Plea UnseenHis::keeps_record() const {
  const Duration overdue = report_.time - report_.last.expires() - slack_;
  const Time next = heard().back()->heard;
  if (next > report_.time && next - report_.time <= world_.settings.tolerance.minimum) {
    return Plea::cleared();
  }
  const unsigned cost = least([&](const Reading& reading) {
    const Duration startup = (reading.robustness - 1) * startup_gap_;
    if (next > report_.time && next - report_.time <= startup) return 1U;
    const auto lost = (overdue - startup) / world_.at_most(reading.interval) + 1;
    if (lost < reading.robustness)
      return std::clamp(static_cast<unsigned>(lost), 1U, barely_possible);
    const bool restarted =
        next > report_.time && next - report_.time <= world_.at_most(reading.interval);
    return restarted ? barely_possible : impossible;
  });
  return Plea::assuming(assume::lost_by_capture, cost);
}

Plea UnseenHis::gives_holdtime() const {
  const Time sent = report_.implied();
  const Time began = source_.node.link.sight.since;
  if (report_.time > report_.last.expires() + slack_ && keeps_record().coincidences >= impossible) {
    return Plea::out_of_sight();  // which leaves it to report.unrequested
  }

  // The router may have missed the HISs since one that was seen, or since the capture began.
  unsigned missed = impossible;
  for (const HeardHis* his : heard()) {
    // An answer can be stamped just before its HIS, where the two take different queues.
    const bool before = his->heard <= report_.time + world_.settings.tolerance.minimum;
    if (before && his->standing != Standing::dropped &&
        abs(his->expires() - report_.expires) <= slack_) {
      missed = std::min(missed, missed_since(his->heard));
    }
  }
  if (sent <= began + slack_) {
    missed = std::min(missed, missed_since(std::min(sent, began - 1us)));
    if (missed == 0) return Plea::out_of_sight();
  } else if (sent > report_.time + slack_ && report_.time - began < report_.last.holdtime) {
    // Before the capture, the host may even have had a longer holdtime.
    missed = std::min(missed, missed_since(began - 1us) + 2);
  }
  if (missed == 0) return Plea::cleared();

  // Or the capture may have missed one. A change does not wait for an HIS.
  unsigned lost = impossible;
  if (sent <= report_.time + slack_ && sent > began - slack_) {
    lost = least([&](const Reading& reading) {
      return std::min({was_due(reading), in_startup(reading), prompted_ ? 1 : impossible});
    });
    const bool coincides = report_.purpose == StrayReport::Purpose::change &&
                           abs(report_.time - sent) <= world_.settings.tolerance.rounding;
    const unsigned unheard = missed_since(sent + slack_);
    lost =
        std::max({lost, unheard, std::min(lost + unheard, barely_possible)}) + (coincides ? 1 : 0);
  }
  return missed <= lost ? Plea::assuming(assume::lost_by_device, missed)
                        : Plea::assuming(assume::lost_by_capture, lost);
}

}  // namespace msnip::conformance
