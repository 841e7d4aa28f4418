#include "replay/sim/network.hpp"

#include <algorithm>

namespace msnip::sim {

LinkId Network::add_link(const Conditions& conditions) {
  links_.push_back({conditions});
  return static_cast<LinkId>(links_.size() - 1);
}

NodeId Network::add_node(Machine& machine, std::vector<Attachment> ports) {
  const NodeId id = nodes_.size();
  for (Port port = 0; port < ports.size(); ++port) {
    links_.at(ports[port].link).plugs.push_back({id, port});
  }
  nodes_.push_back({&machine, std::move(ports), {now_, Random(random_.next())}});
  return id;
}

void Network::start(NodeId node) {
  act(node, [&](Context& context) { nodes_[node].machine->start(context); });
}

void Network::stop(NodeId node) {
  act(node, [&](Context& context) { nodes_[node].machine->stop(context); });
}

void Network::crash(NodeId node) {
  act(node, [&](Context& context) {
    nodes_[node].machine->stop(context);
    context.output.clear();
  });
}

void Network::act(NodeId node, const Action& action) {
  Context& context = nodes_.at(node).context;
  context.now = now_;
  action(context);
  settle(node);
}

void Network::settle(NodeId id) {
  Node& node = nodes_[id];
  for (Output& output : std::exchange(node.context.output, {})) {
    transmit({id, output.port}, std::move(output.datagram));
  }
  const auto deadline = node.machine->next_deadline();
  if (!deadline || (node.alarm && *node.alarm <= *deadline)) return;
  node.alarm = deadline;
  at(*deadline, [this, id, time = *deadline] {
    if (nodes_[id].alarm != time) return;
    nodes_[id].alarm.reset();
    act(id, [&](Context& context) { nodes_[id].machine->advance(context); });
  });
}

void Network::at(Time time, std::function<void()> action) {
  queue_.emplace(std::max(time, now_), std::move(action));
}

void Network::run_until(Time end) {
  while (step(end)) {
  }
  now_ = std::max(now_, end);
}

bool Network::step(Time end) {
  if (queue_.empty() || queue_.begin()->first > end) return false;
  const auto event = queue_.extract(queue_.begin());
  now_ = event.key();
  event.mapped()();
  return true;
}

void Network::transmit(Plug from, Outgoing datagram) {
  ++sent_;
  const LinkId id = nodes_[from.node].ports.at(from.port).link;
  const Link& link = links_[id];
  const auto shared = std::make_shared<const Outgoing>(std::move(datagram));
  show_tap(from, id, *shared);
  if (shared->destination.is_multicast()) {
    for (const Plug to : link.plugs) deliver(from, to, link.conditions, shared);
  } else if (const auto to = addressee(id, shared->destination)) {
    deliver(from, *to, link.conditions, shared);
  }
}

void Network::show_tap(Plug from, LinkId link, const Outgoing& datagram) {
  const Conditions& conditions = links_[link].conditions;
  const bool missed =
      loses(paths_[{from, from}], datagram, conditions.capture_loss, conditions.losses_in_a_row);
  if (const auto& listener = missed ? tap_missed : tap) {
    listener({datagram.view(), now_, missed ? 0 : ++frames_, link, station(from)});
  }
}

void Network::deliver(Plug from, Plug to, const Conditions& conditions,
                      const std::shared_ptr<const Outgoing>& datagram) {
  if (to == from) return;
  Path& path = paths_[{from, to}];
  if (loses(path, *datagram, conditions.loss, conditions.losses_in_a_row)) return;
  const Duration delay = conditions.delay + random_.between({}, conditions.jitter);
  path.last_arrival = std::max(path.last_arrival, now_ + delay);
  at(path.last_arrival, [this, to, datagram] {
    act(to.node, [&](Context& context) {
      nodes_[to.node].machine->receive(context, to.port, datagram->view());
    });
  });
}

bool Network::loses(Path& path, const Outgoing& datagram, double probability, unsigned in_a_row) {
  if (probability <= 0) return false;
  const std::uint8_t type = datagram.payload.empty() ? 0 : datagram.payload.front();
  const std::tuple kind(datagram.source, datagram.destination, datagram.protocol, type);
  unsigned& of_kind = path.lost_of_kind[kind];
  if (std::max(path.lost, of_kind) < in_a_row && random_.chance(probability)) {
    ++path.lost;
    ++of_kind;
    return true;
  }
  path.lost = 0;
  path.lost_of_kind.erase(kind);
  return false;
}

std::optional<Network::Plug> Network::addressee(LinkId link, const Address& address) const {
  std::optional<Plug> gateway;
  for (const Plug plug : links_.at(link).plugs) {
    const Attachment& port = nodes_[plug.node].ports[plug.port];
    if (std::ranges::find(port.addresses, address) != port.addresses.end()) return plug;
    if (port.gateway && !gateway) gateway = plug;
  }
  return gateway;
}

std::uint64_t Network::station_of(LinkId link, const Address& address) const {
  const auto plug = addressee(link, address);
  return plug ? station(*plug) : 0;
}

std::uint64_t Network::station(Plug plug) {
  constexpr std::uint64_t locally_administered = 0x02ULL << 40U;
  return locally_administered | plug.port << 24U | (plug.node + 1);
}

}  // namespace msnip::sim
