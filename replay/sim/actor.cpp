#include "replay/sim/actor.hpp"

#include <stdexcept>

#include "src/model/pim_joiner.hpp"
#include "src/model/router_solicitation.hpp"
#include "src/wire/text.hpp"

namespace msnip::sim {
namespace {

void solicit_routers(Context& context, const Endpoint& endpoint) {
  if (!endpoint.speaks(revisions::discovery)) {
    throw std::invalid_argument(fmt::format("{} has no router discovery", name(endpoint.revision)));
  }
  const bool mrd = endpoint.family() == Family::ipv4 ||
                   (endpoint.speaks(revisions::rfc4286) && endpoint.address.is_link_local());
  if (mrd) {
    endpoint.send(context, {Solicitation{endpoint.discovery_format()}});
  } else {
    context.send(endpoint.port, router_solicitation(endpoint.address));
  }
}

Actor cast(const HostRole& role) {
  const HostConfig& config = role.config;
  auto source = std::make_unique<Source>(config, role.traffic);
  Context before_start;
  for (const Address& address : config.addresses) {
    for (const Address& group : role.groups) source->register_source(before_start, address, group);
  }
  const Endpoint endpoint{0, config.addresses.front(), config.revision, config.code_points};
  auto perform = [&host = *source, endpoint](Context& context, const Event& event) {
    if (event.kind == Event::Kind::solicit) {
      solicit_routers(context, endpoint);
    } else if (event.kind == Event::Kind::register_source) {
      for (const Address& group : event.groups) host.register_source(context, event.source, group);
    } else if (event.kind == Event::Kind::deregister_source) {
      for (const Address& group : event.groups) host.deregister_source(event.source, group);
    } else {
      refuse_event("a host can only register, deregister and solicit");
    }
  };
  return {std::move(source), {config.addresses}, perform, setting_of(config)};
}

Actor cast(const RouterConfig& config) {
  auto machine = std::make_unique<Router>(config);
  auto perform = [&router = *machine](Context& context, const Event& event) {
    if (event.kind == Event::Kind::set_range) {
      router.set_range(context, event.range);
    } else if (event.kind == Event::Kind::join) {
      for (const Address& group : event.groups) router.add_channel(context, event.source, group);
    } else if (event.kind == Event::Kind::leave) {
      for (const Address& group : event.groups) router.remove_channel(context, event.source, group);
    } else {
      refuse_event("a router can only join, leave and change its range");
    }
  };
  Actor actor{std::move(machine), {}, perform, setting_of(config)};
  for (const RouterInterface& port : config.interfaces) actor.addresses.push_back({port.address});
  return actor;
}

Actor cast(const ProxyConfig& config) {
  return {std::make_unique<Proxy>(config),
          {{config.upstream}, {config.downstream}},
          [](Context&, const Event&) { refuse_event("a proxy has no actions"); },
          {Device::proxy, config.revision, config.code_points, {}, 2}};
}

Actor cast(const JoinerRole& role) {
  auto machine = std::make_unique<PimJoiner>(role.address, role.upstream);
  auto perform = [&receiver = *machine](Context& context, const Event& event) {
    if (event.source.is_unspecified()) {
      throw std::invalid_argument("a PIM join or prune needs a source");
    }
    if (event.kind == Event::Kind::join) {
      for (const Address& group : event.groups) receiver.join(context, event.source, group);
    } else if (event.kind == Event::Kind::leave) {
      for (const Address& group : event.groups) receiver.leave(context, event.source, group);
    } else {
      refuse_event("a PIM neighbour can only join and leave");
    }
  };
  return {std::move(machine), {{role.address}}, perform, {Device::other}};
}

}  // namespace

void refuse_event(std::string_view what_it_can) {
  throw std::invalid_argument(fmt::format("besides starting and stopping, {}", what_it_can));
}

Actor make_actor(const Node& node) {
  Actor actor = std::visit([](const auto& role) { return cast(role); }, node.role);
  if (actor.addresses.size() != node.links.size()) {
    throw std::invalid_argument(fmt::format("it has {} but {}",
                                            counted(actor.addresses.size(), "interface"),
                                            counted(node.links.size(), "link")));
  }
  if (node.faults.empty()) return actor;

  auto faulty = std::make_unique<Faulty>(std::move(actor.machine), actor.setting, node.faults);
  actor.perform = [&wrapper = *faulty, perform = actor.perform](Context& context,
                                                                const Event& event) {
    wrapper.act(context, [&] { perform(context, event); });
  };
  actor.machine = std::move(faulty);
  return actor;
}

}  // namespace msnip::sim
