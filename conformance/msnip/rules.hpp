#pragma once

#include "conformance/protocols.hpp"

namespace msnip::conformance {

ProtocolRules msnip_rules();

// Each of these makes the family in the file of its name.
void add_format_rules(World& world);
void add_link_rules(World& world);
void add_his_rules(World& world);
void add_data_rules(World& world);
void add_record_rules(World& world);
void add_interest_rules(World& world);
void add_repeat_rules(World& world);
void add_refresh_rules(World& world);
void add_transmit_rules(World& world);
void add_hold_rules(World& world);
void add_map_rules(World& world);

}  // namespace msnip::conformance
