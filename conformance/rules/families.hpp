#pragma once

// Each function makes the rule family in the file of its name.

#include "conformance/engine/check.hpp"

namespace msnip::conformance {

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
