#pragma once

#include "conformance/protocols.hpp"

namespace msnip::conformance::membership {

ProtocolRules rules();

// Each of these makes the family in the file of its name.
void add_format_rules(World& world);
void add_change_rules(World& world);
void add_answer_rules(World& world);
void add_spread_rules(World& world);
void add_version_rules(World& world);
void add_futile_rules(World& world);
void add_schedule_rules(World& world);
void add_election_rules(World& world);
void add_leave_rules(World& world);

/// Judges nothing, and fills Result::membership.
void add_chronicle(World& world);

}  // namespace msnip::conformance::membership
