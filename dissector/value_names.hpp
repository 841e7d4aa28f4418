#pragma once

// The names by which filters know the values of a field, as in msnip.type == "Report".

#include "dissector/wireshark.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::dissector {

/// Such as "SSM Range".
const char* option_name(DiscoveryOption::Kind kind);

/// Call it again when the code points change.
void name_values(const CodePoints& points);

/// Makes an item that holds `number` equal to that number's name, even where other numbers have the
/// name too, as a type does in IGMP and in ICMPv6.
void match_by_name(proto_item* item, int field, std::uint32_t number);

}  // namespace msnip::dissector
