#include "src/model/map_sender.hpp"

#include "src/model/offer.hpp"

namespace msnip {

void MapSender::trigger(Time now) {
  triggered_ = now;
  triggered_left_ = timers_.robustness;
}

void MapSender::advance(Context& context, bool querier, const GroupRange& range) {
  if (!querier || !endpoint_.speaks(revisions::range_map)) {
    periodic_ = triggered_ = std::nullopt;
    return;
  }
  const Time now = context.now;
  if (!periodic_) periodic_ = now;
  if (!is_due(next_deadline(), now)) return;

  const auto ranges = on_the_wire<Range>(range);
  const Duration holdtime = holdtime_for(timers_.robustness, timers_.map_interval);
  endpoint_.send(context,
                 {RangeMap{.holdtime = in_seconds<std::uint32_t>(holdtime), .ranges = ranges}});

  if (is_due(periodic_, now)) periodic_ = now + timers_.map_interval;
  if (!is_due(triggered_, now)) return;
  triggered_.reset();
  if (--triggered_left_ > 0) {
    triggered_ = now + endpoint_.repeat_gap(context, timers_.robustness, timers_.report_interval);
  }
}

}  // namespace msnip
