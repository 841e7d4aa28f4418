#pragma once

#include "conformance/engine/world.hpp"

namespace msnip::conformance {

/// Adds who was on each link. A link that is there already, from before a jump of the clock, keeps
/// the fuller of its two accounts.
void take_census(const World& world, std::vector<LinkSummary>& summaries);

}  // namespace msnip::conformance
