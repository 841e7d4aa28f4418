#include "replay/sim/run.hpp"

#include <algorithm>
#include <stdexcept>

#include "replay/capture_writer.hpp"
#include "replay/sim/actor.hpp"
#include "src/wire/text.hpp"

namespace msnip::sim {
namespace {

void hold_to_limit(std::uint64_t count, std::uint64_t limit, std::string_view what) {
  if (count <= limit) return;
  throw std::length_error(fmt::format("the scenario passes the limit of {} {}", limit, what));
}

/// The addresses of the hosts on a link.
std::vector<Address> sources_on(const Scenario& scenario, LinkId link) {
  std::vector<Address> addresses;
  for (const Node& node : scenario.nodes) {
    const auto* host = std::get_if<HostRole>(&node.role);
    if (host == nullptr || node.links != std::vector{link}) continue;
    addresses.insert(addresses.end(), host->config.addresses.begin(), host->config.addresses.end());
  }
  return addresses;
}

std::vector<Attachment> attachments(const Scenario& scenario, const Node& node,
                                    const Actor& actor) {
  std::vector<Attachment> ports;
  for (Port port = 0; port < node.links.size(); ++port) {
    if (node.links[port] >= scenario.links.size()) {
      throw std::invalid_argument(node.name + " is on a link that does not exist");
    }
    ports.push_back({node.links[port], actor.addresses[port]});
  }
  if (std::holds_alternative<ProxyConfig>(node.role)) {
    // Upstream it stands in for the sources behind it, and for any behind a further proxy.
    std::ranges::copy(sources_on(scenario, node.links[1]), std::back_inserter(ports[0].addresses));
    ports[0].gateway = true;
  }
  return ports;
}

void perform(Network& network, const Actor& actor, const Event& event) {
  if (event.kind == Event::Kind::start) {
    network.start(event.node);
  } else if (event.kind == Event::Kind::stop) {
    network.stop(event.node);
  } else if (event.kind == Event::Kind::crash) {
    network.crash(event.node);
  } else {
    network.act(event.node, [&](Context& context) { actor.perform(context, event); });
  }
}

}  // namespace

Outcome run(const Scenario& scenario, const std::function<void(const Captured&)>& tap) {
  hold_to_limit(scenario.links.size(), Scenario::max_links, "links");
  hold_to_limit(scenario.nodes.size(), Scenario::max_nodes, "nodes");
  hold_to_limit(in_seconds<std::uint64_t>(scenario.duration),
                in_seconds<std::uint64_t>(Scenario::max_duration), "seconds");

  std::vector<Actor> actors;
  Network network(scenario.seed, scenario.epoch);
  for (const Link& link : scenario.links) network.add_link(link.conditions);
  for (const Node& node : scenario.nodes) {
    const Actor& actor = actors.emplace_back(make_actor(node));
    const NodeId id = network.add_node(*actor.machine, attachments(scenario, node, actor));
    network.at(scenario.epoch + node.start, [&network, id] { network.start(id); });
  }
  for (const Event& event : scenario.events) {
    if (event.node >= actors.size()) throw std::invalid_argument("an event is for no node");
    network.at(scenario.epoch + event.time, [&] { perform(network, actors[event.node], event); });
  }

  Outcome outcome{.end = scenario.epoch + scenario.duration};
  const auto in_view = [&](const Packet& packet) {
    hold_to_limit(network.sent(), Scenario::max_packets, "packets");
    hold_to_limit(network.pending(), Scenario::max_pending, "deliveries under way");
    return scenario.links[packet.link].captured &&
           packet.time >= scenario.epoch + scenario.capture_start;
  };
  network.tap_missed = [&](const Packet& packet) { outcome.missed += in_view(packet) ? 1U : 0U; };
  network.tap = [&](const Packet& packet) {
    if (!in_view(packet)) return;
    Captured captured{packet};
    captured.frame = ++outcome.packets;
    if (!packet.destination.is_multicast()) {
      captured.addressee = network.station_of(packet.link, packet.destination);
    }
    tap(captured);
  };
  for (std::uint64_t steps = 1; network.step(outcome.end); ++steps) {
    hold_to_limit(steps, Scenario::max_steps, "steps");
  }
  return outcome;
}

Outcome write_capture(const Scenario& scenario, const std::string& path) {
  const bool tagged = std::ranges::count(scenario.links, true, &Link::captured) > 1;
  CaptureWriter writer(path);
  const Outcome outcome = run(scenario, [&](const Captured& packet) {
    writer.write(
        packet.time, copy_of(packet),
        {.sender = packet.station,
         .receiver = packet.addressee != 0 ? std::optional(packet.addressee) : std::nullopt,
         .vlan = static_cast<std::uint16_t>(tagged ? packet.link + 1 : 0),
         .mtu = scenario.links[packet.link].mtu,
         .identification = static_cast<std::uint16_t>(packet.frame)});
  });
  writer.flush();
  return outcome;
}

}  // namespace msnip::sim
