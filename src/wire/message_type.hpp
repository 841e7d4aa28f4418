#pragma once

// Which message a datagram holds, and in which layout.

#include "msnip/wire/codec.hpp"

namespace msnip::wire {

/// Makes `body` an empty one of the right type and layout. False for a datagram of Protocol::other.
bool blank_body(Body& body, const Datagram& datagram, const DecodeOptions& options);

/// The first byte of a message that is not carried in UDP.
std::uint16_t type_of(const Body& body, Family family, const CodePoints& code_points);

detail::ItemContext item_context(Family family, const CodePoints& code_points, Revisions allowed);

}  // namespace msnip::wire
