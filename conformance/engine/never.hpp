#pragma once

#include "msnip/wire/datagram.hpp"

namespace msnip::conformance {

/// Earlier than any packet, and safe to reckon with.
inline constexpr Time never = Time::min() + Duration::max() / 4 * 3;

}  // namespace msnip::conformance
