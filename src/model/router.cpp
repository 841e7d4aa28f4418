#include "msnip/model/router.hpp"

#include <algorithm>

#include "src/model/router_link.hpp"
#include "src/model/validation.hpp"

namespace msnip {

class Router::State {
 public:
  explicit State(RouterConfig router_config)
      : config(std::move(router_config)),
        family(config.interfaces.front().address.family()),
        range(config.range.value_or(GroupRange::ssm(family))) {}

  [[nodiscard]] bool advertises() const {
    return revisions::discovery.overlaps(config.revision) &&
           !(config.routerless && revisions::range_map.overlaps(config.revision));
  }

  [[nodiscard]] bool has_receivers(const Channel& channel) const {
    return given.contains(channel) || given.contains(any_source(channel.group)) ||
           std::ranges::any_of(links, [&](const RouterLink& link) { return link.wants(channel); });
  }

  /// The managed groups in which `source` has receivers, in order.
  [[nodiscard]] std::vector<Address> groups_of(const Address& source) const {
    std::set<Address> found;
    for (const Address& key : {source, source.masked(0)}) {
      for (auto at = wanted.lower_bound({key, {}}); at != wanted.end() && at->source == key; ++at) {
        if (range.contains(at->group) && has_receivers({source, at->group}))
          found.insert(at->group);
      }
    }
    return {found.begin(), found.end()};
  }

  /// Passes on to the sources concerned what may have changed for a channel.
  void reconsider(Time now, const Channel& channel) {
    // Only what is held for this very channel is indexed, so that each entry is sure to go again.
    const bool held = given.contains(channel) || std::ranges::any_of(links, [&](const auto& link) {
                        return link.querier.membership.holds(channel) || link.joins.holds(channel);
                      });
    if (held) {
      wanted.insert(channel);
    } else {
      wanted.erase(channel);
    }
    if (!range.contains(channel.group)) return;
    for (RouterLink& link : links) {
      const bool all = channel.source.is_unspecified();
      for (const Address& source : all ? link.tracker.sources() : std::vector{channel.source}) {
        link.tracker.update(now, {source, channel.group}, has_receivers({source, channel.group}));
      }
    }
  }

  void give(Time now, const Address& source, const Address& group, bool add) {
    validate_channel(source, group, family);
    const Channel channel = source.is_unspecified() ? any_source(group) : Channel{source, group};
    if (add) {
      given.insert(channel);
    } else {
      given.erase(channel);
    }
    reconsider(now, channel);
  }

  void receive_his(Context& context, RouterLink& link, const Address& source,
                   const His& his) const {
    if (source.is_unspecified()) return;
    if (link.tracker.track(context.now, source, his)) link.maps.trigger(context.now);
    link.maps.advance(context, link.querier.elected(), range);
    link.tracker.answer(context, source, groups_of(source));
  }

  RouterConfig config;
  Family family;
  GroupRange range;
  std::set<Channel> given;        // by hand
  std::set<Channel> wanted;       // an index by source, of what is given or held on any link
  std::vector<RouterLink> links;  // none while the router is down
};

Router::Router(RouterConfig config) {
  validate(config);
  state_ = std::make_unique<State>(std::move(config));
}

Router::~Router() = default;

void Router::start(Context& context) {
  State& router = *state_;
  router.wanted = router.given;
  router.links.clear();
  for (Port port = 0; port < router.config.interfaces.size(); ++port) {
    RouterLink& link = router.links.emplace_back(context.now, port, router.config);
    if (router.advertises()) link.advertiser.announce(context, router.range);
  }
  advance(context);
}

void Router::stop(Context& context) {
  for (RouterLink& link : state_->links) link.advertiser.terminate(context);
  state_->links.clear();
}

void Router::receive(Context& context, Port port, const Datagram& datagram) {
  State& router = *state_;
  if (port >= router.links.size()) return;
  if (is_due(next_deadline(), context.now)) advance(context);

  RouterLink& link = router.links[port];
  const auto message = link.endpoint.accept(datagram);
  link.advertiser.receive(context, datagram, message);
  if (!message) return;
  if (const auto* his = message->as<His>()) {
    router.receive_his(context, link, datagram.source, *his);
  } else if (const auto* hello = message->as<PimHello>()) {
    link.neighbours.hear(context.now, datagram.source, *hello);
  } else if (const auto* joins = message->as<PimJoinPrune>()) {
    if (!router.config.routerless) link.receive_joins(context.now, datagram.source, *joins);
  } else {
    link.querier.receive(context.now, datagram.source, *message);
  }
  advance(context);
}

void Router::advance(Context& context) {
  State& router = *state_;
  for (RouterLink& link : router.links) {
    link.querier.advance(context);
    link.joins.advance(context.now);
    link.advertiser.advance(context);
    link.maps.advance(context, link.querier.elected(), router.range);
  }
  for (RouterLink& link : router.links) {
    for (const auto& changes :
         {link.querier.membership.take_changes(), link.joins.take_changes()}) {
      for (const Channel& channel : changes) router.reconsider(context.now, channel);
    }
  }
  for (RouterLink& link : router.links) link.tracker.advance(context);
}

std::optional<Time> Router::next_deadline() const {
  std::optional<Time> next;
  for (const RouterLink& link : state_->links) next = earliest({next, link.next_deadline()});
  return next;
}

void Router::add_channel(Context& context, const Address& source, const Address& group) {
  state_->give(context.now, source, group, true);
}

void Router::remove_channel(Context& context, const Address& source, const Address& group) {
  state_->give(context.now, source, group, false);
}

void Router::set_range(Context& context, GroupRange range) {
  State& router = *state_;
  validate_range(range, router.family, router.config.revision);
  if (range == router.range) return;
  router.range = std::move(range);
  for (RouterLink& link : router.links) {
    // IPv6 has no way to advertise a range.
    if (router.advertises() && router.family == Family::ipv4) {
      link.advertiser.announce(context, router.range);
    }
    link.maps.trigger(context.now);
    link.tracker.restrict_to(router.range);
    for (const Address& source : link.tracker.sources()) {
      for (const Address& group : router.groups_of(source)) {
        link.tracker.update(context.now, {source, group}, true);
      }
    }
  }
  advance(context);
}

bool Router::is_querier(Port port) const {
  return port < state_->links.size() && state_->links[port].querier.elected();
}

bool Router::is_tracking(Port port, const Address& source) const {
  return port < state_->links.size() && state_->links[port].tracker.tracks(source);
}

std::size_t Router::records() const {
  std::size_t count = 0;
  for (const RouterLink& link : state_->links) {
    count += link.tracker.size() + link.querier.membership.size() + link.joins.size();
  }
  return count;
}

}  // namespace msnip
