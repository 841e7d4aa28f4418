#include "conformance/engine/census.hpp"

#include <algorithm>
#include <tuple>

namespace msnip::conformance {
namespace {

void add_period(NodeSummary& summary, std::string_view message, const Cadence& cadence) {
  if (!cadence.holdtime()) return;
  const auto& pattern = cadence.pattern();
  summary.periods.push_back({message, pattern ? std::optional(pattern->interval) : std::nullopt,
                             cadence.holdtime(), cadence.robustness()});
}

NodeSummary summary_of(const World& world, const Node& node) {
  NodeSummary summary{node.address};
  const Revisions agreed = node.layout & node.link.revisions();
  summary.revisions = agreed.empty() ? node.layout : agreed;
  if (!node.host.history.empty()) summary.roles.emplace_back("host");
  add_period(summary, "HIS", node.host.cadence);
  if (!node.router) return summary;

  summary.roles.emplace_back(world.is_proxy(node) ? "proxy" : "router");
  if (node.link.election.querier(node.link.last_query) == node.address) {
    summary.roles.emplace_back("querier");
  }
  add_period(summary, "Range Map", node.router->map_cadence);
  if (node.router->mrd_interval)
    summary.periods.push_back({"Advertisement", node.router->mrd_interval});
  return summary;
}

std::optional<std::string> managed_range_of(const World& world, const Link& link) {
  if (const GroupRange* range = world.fixed_range(link.family);
      range != nullptr && link.has_msnip) {
    return range->to_string();
  }
  for (const Node* node : link.routers) {
    const Offer& offer = node->router->offer(node->last_heard).offer;
    if (offer.msnip && offer.range) return offer.range->to_string();
  }
  return std::nullopt;
}

}  // namespace

void take_census(const World& world, std::vector<LinkSummary>& summaries) {
  const auto key = [](const LinkSummary& summary) {
    return std::pair(summary.link, summary.family);
  };
  for (const Link& link : world.links) {
    LinkSummary summary{link.id, link.family, link.has_msnip ? link.revisions() : Revisions{},
                        managed_range_of(world, link)};
    std::vector<std::pair<Address, const Node*>> nodes(link.nodes.begin(), link.nodes.end());
    std::ranges::sort(nodes);
    summary.nodes.reserve(nodes.size());
    for (const auto& [address, node] : nodes) {
      if (node->router || !node->host.history.empty())
        summary.nodes.push_back(summary_of(world, *node));
    }
    if (summary.nodes.empty()) continue;

    const auto at = std::ranges::lower_bound(summaries, key(summary), {}, key);
    if (at == summaries.end() || key(*at) != key(summary)) {
      summaries.insert(at, std::move(summary));
    } else if (summary.nodes.size() >= at->nodes.size()) {
      *at = std::move(summary);
    }
  }
}

}  // namespace msnip::conformance
