// Links, nodes, and the way from a packet to its handler.

#include "conformance/engine/world.hpp"

#include <algorithm>

#include "src/model/acceptance.hpp"
#include "src/wire/decode.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/text.hpp"

namespace msnip::conformance {
namespace {

Standing standing_of(const Packet& packet, const Decoded& message, const Link& link) {
  if (must_drop(packet, message, link.revisions())) return Standing::dropped;
  const bool his = message.as<His>() != nullptr;
  const bool astray =
      his && (packet.destination != groups::filter_routers(link.family) || packet.hop_limit != 1);
  const bool unalerted = !packet.router_alert && (his || message.as<Report>() != nullptr);
  return message.fault || astray || unalerted ? Standing::doubtful : Standing::accepted;
}

}  // namespace

void World::observe(const Packet& packet, Protocol protocol) {
  if (packet.timed) {
    timers.advance(packet.time);
    last_packet_ = now();
  }
  Link& link = link_of(packet);
  if (packet.timed) link.since = std::min(link.since, now());
  if (protocol == Protocol::other) return on_data(packet, link);

  decoding_.likely = link.detection.revisions();
  if (!wire::decode_into(message_, packet, decoding_)) return;
  if (protocol == Protocol::igmp || protocol == Protocol::mld || protocol == Protocol::pim) {
    return on_evidence(packet, message_, link);
  }
  link.detection.learn(packet, message_);
  on_message({packet, message_, protocol, link, node_at(link, packet.source),
              standing_of(packet, message_, link)});
}

void World::on_message(const Seen& seen) {
  const Decoded& message = seen.message;
  if (seen.packet.missing > 0) {
    ledger.warn("A message was cut by the snap length, and is judged as far as it goes",
                seen.packet.frame);
  }
  if (message.checksum_status == ChecksumStatus::offloaded) {
    ledger.warn("A UDP checksum was left to the network card, and is not judged",
                seen.packet.frame);
  }
  if (seen.protocol == Protocol::msnip) {
    seen.link.has_msnip = true;
    if (message.intact()) seen.sender.layout = layout_of(seen.packet, message);
  }
  events.content(seen);

  if (const auto* report = message.as<Report>()) {
    on_report(seen, *report);
  } else if (!seen.packet.timed) {
    return;
  } else if (const auto* his = message.as<His>()) {
    on_his(seen, *his);
  } else if (seen.protocol == Protocol::dwr) {
    events.dwr(seen);
  } else {
    on_discovery(seen);
  }
  if (seen.packet.timed) hear(seen.sender, seen.packet);
}

void World::hear(Node& node, const Packet& packet) {
  if (node.first_heard == never) node.first_heard = now();
  node.last_heard = now();
  node.station = packet.station;
  if (node.router && !node.router->provisos.empty()) schedule_review(node);
}

inline Link& World::link_of(const Packet& packet) {
  const Family family = packet.source.family();
  if (last_link_ == nullptr || last_link_->id != packet.link || last_link_->family != family) {
    last_link_ = &find_or_add_link(packet.link, family);
  }
  return *last_link_;
}

Link& World::find_or_add_link(LinkId id, Family family) {
  Link*& link = links_by_id_[2 * std::uint64_t{id} + static_cast<unsigned>(family)];
  if (link == nullptr) {
    link = &links.emplace_back(
        Link{id, family, links.size(), Time::max(), Detection(settings.revisions)});
  }
  return *link;
}

Node& World::find_or_add_node(Link& link, const Address& address) {
  // Periodic hosts come round in the same order each time.
  Node* const before = link.last_host;
  Node* node = before != nullptr ? before->successor : nullptr;
  if (node == nullptr || node->address != address) {
    Node*& known = link.nodes[address];
    if (known == nullptr) known = &add_node(link, address);
    node = known;
  }
  if (node->router) return *(link.last_router = node);
  if (before != nullptr) before->successor = node;
  return *(link.last_host = node);
}

Node& World::add_node(Link& link, const Address& address) {
  if (nodes.size() == settings.limits.nodes) {
    ledger.stop(fmt::format("it has more than {} nodes", settings.limits.nodes));
  }
  Node* node = &nodes.emplace_back(Node{address, link, nodes.size()});
  // An address has no namesakes while there is one link, which is the usual case.
  if (!has_several_links()) return *node;
  for (std::size_t i = named_; i < nodes.size(); ++i) {
    const auto [first, added] = first_with_address_.try_emplace(nodes[i].address, &nodes[i]);
    if (added) continue;
    Node*& next = first->second->namesake;
    nodes[i].namesake = next != nullptr ? next : first->second;
    next = &nodes[i];
  }
  named_ = nodes.size();
  return *node;
}

const GroupRange* World::fixed_range(Family family) const {
  const auto& given = settings.managed_range;
  if (given && !given->empty()) {
    // Prefixes are sorted by family.
    const Prefix& edge =
        family == Family::ipv4 ? given->prefixes().front() : given->prefixes().back();
    if (edge.address().family() == family) return &*given;
  }
  return family == Family::ipv6 ? &GroupRange::ssm(family) : nullptr;
}

bool World::is_proxy(const Node& node) const {
  return std::ranges::find(settings.proxies, node.address) != settings.proxies.end();
}

void World::remember(std::ptrdiff_t groups) {
  remembered_ += groups;
  if (std::cmp_greater(remembered_, settings.limits.records)) {
    ledger.stop(fmt::format("it needs more than {} records", settings.limits.records));
  }
}

bool World::breaks_before(Time time) const {
  constexpr Duration longer_than_any_timer = 24h;
  const Duration gap = time - last_packet_;
  if (gap > longer_than_any_timer) return last_packet_ != never;
  return gap > longest_silence_ && last_packet_ - last_offer_ < longest_silence_;
}

void World::finish(Result& result) {
  events.finish(result);
  for (Node& node : nodes) {
    if (node.router) review(node, node.last_heard);
    if (node.host.reporters.empty() || !node.host.history.empty()) continue;
    for_namesakes(node, [&](const Node& other) {
      if (!other.host.last || !other.host.reporters.empty()) return;
      ledger.warn(
          "A host's HISs are on one link and the Reports to it on another, so they are not held "
          "against each other. If these are the two directions of a tap or a mirror, join them "
          "first",
          other.host.last->frame);
    });
  }
  clock.settle(Time::max());
  events.last_call(result);
}

}  // namespace msnip::conformance
