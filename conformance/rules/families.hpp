#pragma once

// Each function makes the rule family in the file of its name.

#include "conformance/engine/check.hpp"

namespace msnip::conformance {

FamilyPointer message_rules(World& world);

}  // namespace msnip::conformance
