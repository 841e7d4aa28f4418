#include "conformance/engine/census.hpp"

#include <algorithm>

namespace msnip::conformance {

void Census::list_devices(const Network& network, const Settings& settings) {
  for (const Link& link : network.links) {
    for (const Node* node : link.routers) {
      NodeSummary& summary = (*this)[*node];
      if (node != node->device->name) summary.aliases.push_back(node->address);
    }
  }
  for (const Node& node : network.nodes) {
    NodeSummary* summary = devices_.find(*node.device);
    if (summary == nullptr || &node != node.device->name) continue;
    summary->address = node.address;
    std::ranges::sort(summary->aliases);
    if (node.router) {
      const bool proxy = std::ranges::any_of(settings.proxies, [&](const Address& named) {
        return named == node.address || std::ranges::binary_search(summary->aliases, named);
      });
      const bool host = !summary->roles.empty() && summary->roles.front() == "host";
      summary->roles.emplace(summary->roles.begin() + (host ? 1 : 0), proxy ? "proxy" : "router");
    }
    (*this)[node.link].nodes.push_back(std::move(*summary));
  }
}

void Census::close(const Network& network, const Settings& settings) {
  list_devices(network, settings);
  const auto key = [](const LinkSummary& summary) {
    return std::pair(summary.link, summary.family);
  };
  for (const Link& link : network.links) {
    LinkSummary& summary = (*this)[link];
    if (summary.nodes.empty()) continue;
    summary.link = link.id;
    summary.family = link.family;
    std::ranges::sort(summary.nodes, {}, &NodeSummary::address);
    const auto at = std::ranges::lower_bound(result.links, key(summary), {}, key);
    if (at == result.links.end() || key(*at) != key(summary)) {
      result.links.insert(at, std::move(summary));
    } else if (summary.nodes.size() >= at->nodes.size()) {
      *at = std::move(summary);
    }
  }
}

}  // namespace msnip::conformance
