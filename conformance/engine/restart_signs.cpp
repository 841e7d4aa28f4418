#include "conformance/engine/restart_signs.hpp"

#include <utility>

#include "conformance/engine/inference.hpp"
#include "src/model/querier_election.hpp"

namespace msnip::conformance {

bool RestartSigns::shown_by(Time now, const Message& message, bool solicited,
                            const Tolerance& tolerance) {
  if (const auto* advertisement = message.as<Advertisement>()) {
    return shown_by(now, *advertisement, tolerance) && !solicited;
  }
  if (const auto* query = message.as<MembershipQuery>()) return shown_by(now, *query, tolerance);
  if (const auto* hello = message.as<PimHello>()) {
    const auto before = std::exchange(generation_, hello->generation_id());
    return before && before != generation_;
  }
  return message.as<Termination>() != nullptr;
}

bool RestartSigns::shown_by(Time now, const Advertisement& advertisement,
                            const Tolerance& tolerance) {
  const Time before = std::exchange(advertised_, now);
  if (before == never) return false;
  const Duration gap = now - before;
  const Duration interval = std::chrono::seconds(advertisement.interval);
  const Duration slack = tolerance.of(interval);
  const bool regular = advertisement.format == DiscoveryFormat::draft
                           ? gap >= mrd::shortest_draft_period(interval) - slack
                           : off_grid(gap, interval, 2) <= slack;
  // A router that never keeps its interval does not restart all the time.
  const bool was_regular = std::exchange(regular_, regular);
  return gap > mrd::dead_interval(interval) ||
         (!regular && (was_regular || gap <= mrd::initial_interval + slack));
}

bool RestartSigns::shown_by(Time now, const MembershipQuery& query, const Tolerance& tolerance) {
  if (!query.group.is_unspecified()) return false;
  const Time before = std::exchange(queried_, now);
  if (before == never) return false;
  QueryTimers timers;
  adopt(timers, query, query.group.family());
  const Duration gap_before = std::exchange(query_gap_, now - before);
  const Duration slack = tolerance.of(timers.interval);
  // The start was at the first of the start-up Queries, not at the later ones.
  const bool starting =
      abs(query_gap_ - timers.startup_interval()) <= tolerance.of(timers.startup_interval());
  return !starting && abs(query_gap_ - timers.interval) > slack &&
         abs(query_gap_ - gap_before) > slack;
}

}  // namespace msnip::conformance
