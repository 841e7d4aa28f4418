#pragma once

#include "conformance/protocols.hpp"

namespace msnip::conformance {

ProtocolRules discovery_rules();

// Each of these makes the family in the file of its name.
void add_offer_rules(World& world);
void add_neighbour_rules(World& world);
void add_mrd_rules(World& world);
void add_proxy_rules(World& world);

/// The document that defines a message of router discovery, or null for any other.
Document discovery_document(const Message& message);

}  // namespace msnip::conformance
