#include "replay/link/link_table.hpp"

#include <algorithm>
#include <array>

#include "replay/limits.hpp"
#include "src/wire/text.hpp"

namespace msnip {
namespace {

std::string passage_name(const Passage& passage) {
  constexpr std::array kinds{"ifindex",       "switch port", "VLAN", "I-SID",
                             "PPPoE session", "IP tunnel",   "GRE",  "ERSPAN",
                             "VXLAN",         "Geneve",      "TZSP"};
  std::string name = kinds.at(static_cast<std::size_t>(passage.kind));
  if (passage.id) name += fmt::format(" {}", *passage.id);
  if (passage.ends) {
    name += fmt::format(" between {} and {}", passage.ends->first, passage.ends->second);
  }
  return name;
}

}  // namespace

std::string name_within(const std::string& outer, const std::string& inner) {
  return outer + (outer.empty() || inner.empty() ? "" : ", ") + inner;
}

Place LinkTable::interface(const std::string& name, const std::string& label) {
  const std::string whole = name_within(label, name);
  if (const auto known = interfaces_.find(whole); known != interfaces_.end()) return known->second;
  const Place place = add({.name = whole});
  return interfaces_[whole] = place;
}

void LinkTable::join(const std::vector<std::string>& names) {
  for (const std::string& name : names) same_.unite(names.front(), name);
}

void LinkTable::join_with_insides(const std::vector<std::string>& names) {
  for (const std::string& name : names) same_with_insides_.unite(names.front(), name);
}

Place LinkTable::inside(Place outer, const Passage& passage) {
  if (const auto latest = node(outer).latest; latest && node(*latest).passage == passage) {
    return *latest;
  }
  auto known = passages_.find({outer, passage});
  if (known == passages_.end()) {
    const Place place = add({.outer = outer, .passage = passage});
    known = passages_.emplace(std::pair(outer, passage), place).first;
  }
  node(outer).latest = known->second;
  return known->second;
}

bool LinkTable::knows(Place outer, const Passage& passage) const {
  return passages_.contains({outer, passage});
}

Place LinkTable::add(Node added) {
  if (nodes_.size() == capture_limits::links) {
    throw CaptureLimit(
        fmt::format("more than {} links (interfaces, VLANs and tunnels)", capture_limits::links));
  }
  nodes_.push_back(std::move(added));
  return static_cast<Place>(nodes_.size() - 1);
}

std::vector<std::string> LinkTable::steps_to(Place place) const {
  std::vector<std::string> steps;
  for (std::optional<Place> at = place; at;) {
    const Node& step = nodes_[static_cast<std::size_t>(*at)];
    steps.push_back(step.outer ? passage_name(step.passage) : step.name);
    at = step.outer;
  }
  std::ranges::reverse(steps);
  return steps;
}

std::size_t LinkTable::likeness(LinkId a, LinkId b) const {
  const auto others = steps_to(links_[b].first);
  std::size_t shared = 0;
  for (const std::string& step : steps_to(links_[a].first)) {
    if (std::ranges::find(others, step) != others.end()) ++shared;
  }
  return shared;
}

std::optional<std::string> LinkTable::joint_name(const std::vector<std::string>& steps,
                                                 const std::string& name) {
  if (join_all_) return "";
  if (same_.contains(name)) return same_.representative(name);
  if (same_with_insides_.contains(name)) return same_with_insides_.representative(name);
  std::string joint;
  bool joined = false;
  for (const std::string& step : steps) {
    joint = name_within(joint, step);
    joined = joined || same_with_insides_.contains(joint);
    joint = same_with_insides_.representative(joint);
  }
  return joined ? std::optional(joint) : std::nullopt;
}

LinkId LinkTable::number(Place place) {
  constexpr std::size_t most_parts_named = 4;
  const std::vector<std::string> steps = steps_to(place);
  std::string name;
  for (const std::string& step : steps) name = name_within(name, step);
  if (name.empty()) name = "interface 0";

  auto link = static_cast<LinkId>(links_.size());
  if (const auto joint = joint_name(steps, name))
    link = joined_.try_emplace(*joint, link).first->second;
  if (link == links_.size()) {
    links_.push_back({place, {name}});
    names_.push_back(name);
  } else if (auto& parts = links_[link].parts; parts.back() != name) {
    if (parts.size() < most_parts_named) names_[link] += " + " + name;
    if (parts.size() == most_parts_named) names_[link] += " + others";
    parts.push_back(name);
  }
  return node(place).link.emplace(link);
}

}  // namespace msnip
