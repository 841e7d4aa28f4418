#pragma once

#include "msnip/wire/codec.hpp"

namespace msnip::wire {

/// decode(), for a caller that reuses `message`: making a new one takes as long as reading it.
/// Returns false, and leaves it alone, if the datagram is of Protocol::other.
bool decode_into(Decoded& message, const Datagram& datagram, const DecodeOptions& options,
                 FieldVisitor* visitor = nullptr);

}  // namespace msnip::wire
