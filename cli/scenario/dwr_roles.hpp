#pragma once

#include "cli/scenario/scenario_roles.hpp"

namespace msnip::cli {

sim::Role read_border_role(Table& table, NodeBasics& node);
sim::Role read_interior_role(Table& table, NodeBasics& node);

}  // namespace msnip::cli
