#pragma once

#include "cli/scenario/scenario_roles.hpp"

namespace msnip::cli {

/// Such as "igmpv2" or "mldv1", whichever the family has.
MembershipVersion read_membership_version(Table& table, Family family);

sim::Role read_member_role(Table& table, NodeBasics& node);
sim::Role read_querier_role(Table& table, NodeBasics& node);

}  // namespace msnip::cli
