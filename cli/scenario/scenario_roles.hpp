#pragma once

#include <span>

#include "cli/scenario/scenario_values.hpp"
#include "replay/sim/faults/passage.hpp"
#include "replay/sim/scenario.hpp"

namespace msnip::cli {

/// What reading a node's own keys can draw on.
struct NodeBasics {
  NodeDefaults defaults;
  std::vector<Address> addresses;  ///< at least one
  std::vector<const sim::Link*> links;
  GroupLists& groups;
};

/// Refuses a node with several. `kind` is such as "a receiver".
Address only_address(Table& table, const NodeBasics& node, std::string_view kind);

/// A kind of node, such as the tables under [[host]].
struct NodeKind {
  std::string_view key;
  sim::Device device;
  sim::Role (*read)(Table&, NodeBasics&);
};

std::span<const NodeKind> node_kinds();

}  // namespace msnip::cli
