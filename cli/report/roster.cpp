#include "cli/report/roster.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "cli/report/wording.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

constexpr std::size_t roster_rows = 12;
constexpr std::size_t roster_links = 16;
constexpr std::size_t roster_aliases = 4;

using Accused = std::unordered_set<Address>;

std::string first_few(const auto& items, std::size_t most) {
  const auto shown = std::span(items).first(std::min(items.size(), most));
  return fmt::format("{}{}", fmt::join(shown, ", "), shown.size() < items.size() ? ", ..." : "");
}

std::string period_text(const Period& period) {
  std::string text(period.message);
  if (period.interval) text += " every " + seconds_text(*period.interval);
  if (period.holdtime) {
    text += (period.interval ? ", holdtime " : " holdtime ") + seconds_text(*period.holdtime);
  }
  if (period.robustness) text += fmt::format(", RV {}", *period.robustness);
  return text;
}

Roster::Row row_of(const NodeSummary& node, Revisions of_all) {
  std::vector<std::string> details;
  if (!node.aliases.empty()) details.push_back("also " + first_few(node.aliases, roster_aliases));
  if (!node.revisions.empty() && node.revisions != of_all) {
    details.push_back(node.revisions.to_string());
  }
  for (const auto& period : node.periods) details.push_back(period_text(period));
  return {node.address.to_string(), fmt::to_string(fmt::join(node.roles, ", ")),
          fmt::to_string(fmt::join(details, "; "))};
}

void add_nodes(Roster& roster, const std::vector<NodeSummary>& nodes, Revisions of_all,
               const Accused& accused) {
  std::map<std::vector<std::string_view>, std::size_t> crowd;
  for (const auto& node : nodes) ++crowd[node.roles];
  // Routers stand out by being few.
  std::vector<std::pair<std::size_t, const NodeSummary*>> ranked;
  for (const auto& node : nodes) {
    const bool few = crowd[node.roles] <= roster_rows / 2;
    ranked.emplace_back((few ? 0 : 2) + (accused.contains(node.address) ? 0 : 1), &node);
  }
  if (nodes.size() > roster_rows) {
    std::ranges::partial_sort(ranked, ranked.begin() + roster_rows);
    ranked.resize(roster_rows);
  }
  for (const auto& [rank, node] : ranked) {
    roster.rows.push_back(row_of(*node, of_all));
    --crowd[node->roles];
  }
  for (const auto& [roles, left] : crowd) {
    if (left == 0) continue;
    roster.remarks.push_back(fmt::format("and {} more: {}", left, fmt::join(roles, ", ")));
  }
}

Roster roster_of(const LinkSummary& link, const RunReport& report, const Accused& accused) {
  Roster roster{
      fmt::format("{} on {}", family_name(link.family), link_name(link.link, report.capture))};
  if (!link.revisions.empty()) {
    roster.title += ": " + link.revisions.to_string();
  } else if (std::ranges::count(report.profile.settings.protocols, Protocol::msnip) > 0) {
    roster.title += ": no MSNIP";
  }
  if (link.managed_range) roster.title += ", managed range " + *link.managed_range;
  add_nodes(roster, link.nodes, link.revisions, accused);
  return roster;
}

Roster roster_of(const DomainSummary& domain, const Accused& accused) {
  Roster roster{fmt::format("DWR domain: {}", domain.revisions)};
  if (domain.querier) roster.title += fmt::format(", querier {}", *domain.querier);
  add_nodes(roster, domain.routers, domain.revisions, accused);
  roster.remarks.push_back(
      fmt::format("{} with members at the end{}{}", counted(domain.groups.size(), "group"),
                  domain.groups.empty() ? "" : ": ", first_few(domain.groups, roster_rows)));
  return roster;
}

}  // namespace

std::vector<Roster> rosters(const RunReport& report) {
  Accused accused;
  for (const auto& finding : report.result.findings) {
    accused.insert({finding.subject, finding.device});
  }
  std::vector<const LinkSummary*> links;
  links.reserve(report.result.links.size());
  for (const auto& link : report.result.links) links.push_back(&link);
  std::ranges::stable_partition(links, [](const auto* link) { return !link->revisions.empty(); });

  std::vector<Roster> all;
  for (const auto* link : links) {
    if (all.size() == roster_links) {
      all.push_back({"and " + counted(links.size() - roster_links, "more link")});
      break;
    }
    all.push_back(roster_of(*link, report, accused));
  }
  for (const auto& domain : report.result.domains) all.push_back(roster_of(domain, accused));
  return all;
}

}  // namespace msnip::cli
