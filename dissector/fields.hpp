#pragma once

// The protocols, and the names that display filters know.

#include <string_view>

#include "dissector/wireshark.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::dissector {

/// "msnip", "mrdisc" or "dwr"; null for a protocol that is left to Wireshark.
const char* filter_name(Protocol protocol);
/// Such as "Domain Wide Report Protocol".
const char* title(Protocol protocol);

/// The filter name of one of the codec's fields; null if it is not shown.
const char* filter_name(Protocol protocol, Field field);

/// Registers the protocols, fields and kinds of expert info that Wireshark does not have already.
void register_fields();

/// One of the kinds of expert info that were registered.
expert_field* expert_kind(std::string_view name);

}  // namespace msnip::dissector
