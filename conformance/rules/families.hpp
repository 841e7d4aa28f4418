#pragma once

#include "conformance/engine/check.hpp"

namespace msnip::conformance {

/// One of each family, at work in `world`.
std::vector<FamilyPointer> make_families(World& world);

// Each of these makes the family in the file of its name.
FamilyPointer message_rules(World& world);
FamilyPointer link_rules(World& world);
FamilyPointer his_rules(World& world);
FamilyPointer host_rules(World& world);
FamilyPointer record_rules(World& world);
FamilyPointer interest_rules(World& world);
FamilyPointer announcement_rules(World& world);
FamilyPointer receiver_rules(World& world);
FamilyPointer map_rules(World& world);
FamilyPointer offer_rules(World& world);
FamilyPointer neighbour_rules(World& world);
FamilyPointer mrd_rules(World& world);
FamilyPointer proxy_rules(World& world);
FamilyPointer dwr_rules(World& world);

}  // namespace msnip::conformance
