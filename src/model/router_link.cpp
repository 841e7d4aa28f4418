#include "src/model/router_link.hpp"

namespace msnip {

RouterLink::RouterLink(Time now, Port port, const RouterConfig& config)
    : endpoint{port, config.interfaces[port].address, config.revision, config.code_points},
      querier(now, port, querier_config(config, config.interfaces[port])),
      advertiser(endpoint, {config.advertisement_interval.value_or(mrd::default_interval),
                            config.router_lifetime, querier.membership.timers}),
      maps(endpoint, config.timers),
      tracker(endpoint, config) {
  querier.membership.limit = joins.limit = config.max_channels;
}

void RouterLink::receive_joins(Time now, const Address& sender, const PimJoinPrune& message) {
  neighbours.advance(now);
  if (message.upstream != endpoint.address || !neighbours.has(sender)) return;
  const Time pruned = neighbours.size() > 1 ? now + neighbours.prune_delay() : now;
  for (const PimEntry& entry : entries_of(message)) {
    if (entry.channel.source.is_unspecified()) continue;
    if (entry.joins) {
      joins.join(entry.channel, message.upstream, pim_expiry(now, message.holdtime));
    } else {
      joins.prune(entry.channel, message.upstream, pruned);
    }
  }
}

bool RouterLink::wants(const Channel& channel) const {
  return querier.membership.interest(channel) != Membership::Interest::none || joins.holds(channel);
}

std::optional<Time> RouterLink::next_deadline() const {
  return earliest({querier.next_deadline(), joins.next_deadline(), advertiser.next_deadline(),
                   maps.next_deadline(), tracker.next_deadline()});
}

}  // namespace msnip
