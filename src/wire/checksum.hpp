#pragma once

#include "msnip/wire/datagram.hpp"

namespace msnip {

/// The one's complement sum of `bytes` and `start`. It is 0xffff over a message that verifies.
std::uint16_t ones_complement_sum(Bytes bytes, std::uint32_t start = 0);

/// The sum of the pseudo-header for a payload of `size` bytes; zero where none is used.
std::uint16_t pseudo_header_sum(const Envelope& envelope, std::size_t size);

}  // namespace msnip
