#include "replay/link/link_table.hpp"

#include <array>

#include "replay/limits.hpp"
#include "src/wire/text.hpp"

namespace msnip {
namespace {

std::string passage_name(const Passage& passage) {
  constexpr std::array kinds{"ifindex", "VLAN",   "I-SID", "PPPoE session", "IP tunnel",
                             "GRE",     "ERSPAN", "VXLAN", "Geneve"};
  std::string name = kinds.at(static_cast<std::size_t>(passage.kind));
  if (passage.id) name += fmt::format(" {}", *passage.id);
  if (passage.ends) {
    name += fmt::format(" between {} and {}", passage.ends->first, passage.ends->second);
  }
  return name;
}

std::string name_within(const std::string& outer, const std::string& inner) {
  return outer + (outer.empty() || inner.empty() ? "" : ", ") + inner;
}

}  // namespace

Place LinkTable::interface(const std::string& name) {
  if (const auto known = interfaces_.find(name); known != interfaces_.end()) return known->second;
  const Place place = add({.name = name_within(label_, name)});
  return interfaces_[name] = place;
}

void LinkTable::next_capture(std::string label) {
  label_ = std::move(label);
  interfaces_.clear();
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

LinkId LinkTable::number(Place place) {
  std::string name;
  const Node* step = &node(place);
  for (; step->outer; step = &node(*step->outer)) {
    name = name_within(passage_name(step->passage), name);
  }
  name = name_within(step->name, name);
  names_.push_back(name.empty() ? "interface 0" : name);
  return node(place).link.emplace(static_cast<LinkId>(names_.size() - 1));
}

}  // namespace msnip
