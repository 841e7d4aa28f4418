#pragma once

#include "conformance/protocols.hpp"

namespace msnip::conformance {

ProtocolRules dwr_rules();

// Each of these makes the family in the file of its name.
void add_dwr_content_rules(World& world);
void add_dwr_querier_rules(World& world);
void add_dwr_reply_rules(World& world);
void add_dwr_unicast_rules(World& world);

}  // namespace msnip::conformance
