#include "conformance/engine/network.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "conformance/engine/ledger.hpp"

namespace msnip::conformance {

Link& Network::link_of(const Packet& packet) {
  const Family family = packet.source.family();
  if (last_link_ == nullptr || last_link_->id != packet.link || last_link_->family != family) {
    Link*& link = links_by_id_[2 * std::uint64_t{packet.link} + static_cast<unsigned>(family)];
    if (link == nullptr) {
      link = &links.emplace_back(Link{packet.link, family, links.size(), Detection(allowed_)});
      link->merged = packet.merged_link;
      several_links = several_links || packet.link != links.front().id;
    }
    last_link_ = link;
  }
  return *last_link_;
}

Node& Network::find_or_add(Link& link, const Address& address, std::uint64_t station) {
  const bool nameless = address.is_unspecified();
  // Periodic senders come round in the order in which they were met.
  if (const Node* last = link.recent[0];
      last != nullptr && !nameless && last->index + 2 < nodes.size()) {
    __builtin_prefetch(&nodes[last->index + 2]);
    Node& next = nodes[last->index + 1];
    if (next.address == address && &next.link == &link && next.station == station)
      return *(link.recent[next.router ? 1 : 0] = &next);
  }
  Node*& known = nameless ? nameless_[{link.index, station}] : link.nodes[address];
  if (known == nullptr) known = &add_node(link, address, nameless ? station : 0);
  if (station != 0) known->station = station;
  if (!nameless) link.recent[known->router ? 1 : 0] = known;
  return *known;
}

Node& Network::add_node(Link& link, const Address& address, std::uint64_t station) {
  if (nodes.size() == max_nodes_)
    ledger_.stop(fmt::format("it has more than {} nodes", max_nodes_));
  Node& node = nodes.emplace_back(
      Node{address, link, nodes.size(), ledger_.open(link.id, address, station)});
  node.own = {node.index, &node};
  node.device = &node.own;
  // An address has no namesakes while there is one link, which is the usual case.
  if (several_links) find_namesakes();
  return node;
}

void Network::find_namesakes() {
  for (; named_ < nodes.size(); ++named_) {
    Node& node = nodes[named_];
    const auto [first, added] = first_with_address_.try_emplace(node.address, &node);
    if (added || node.address.is_unspecified()) continue;
    Node*& next = first->second->namesake;
    node.namesake = next != nullptr ? next : first->second;
    next = &node;
  }
}

void Network::make_router(Node& node, Device::Role role) {
  auto& routers = node.link.routers;
  if (!std::exchange(node.router, true)) {
    const auto same = std::ranges::find(routers, node.station, &Node::station);
    if (node.station != 0 && same != routers.end()) node.device = (*same)->device;
    routers.push_back(&node);
    const Address& name = node.device->name->address;
    if (name.is_unspecified() || (node.address.is_link_local() && !name.is_link_local())) {
      node.device->name = &node;
    }
    for (const Node* each : routers) {
      if (each->device == node.device)
        ledger_.file_under(each->account, node.device->name->account);
    }
    if (routers.size() > max_routers_per_link) {
      ledger_.stop(fmt::format("a link has more than {} routers", max_routers_per_link));
    }
  }
  if (role <= node.device->role) return;
  node.device->role = role;
  node.device->role_since = timers_.now();
}

}  // namespace msnip::conformance
