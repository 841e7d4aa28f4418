#pragma once

// The times in a Query. From half its range on, a code of IGMPv3 or MLDv2 is a floating-point
// number (RFC 3376, 4.1.1 and 4.1.7; RFC 3810, 5.1.3 and 5.1.9).

#include <algorithm>
#include <chrono>
#include <cstdint>

#include "msnip/wire/datagram.hpp"

namespace msnip {

/// How one field of a Query holds a time.
struct TimeCode {
  Duration unit;
  unsigned mantissa_bits;  ///< the field has four more
  bool floating = true;

  [[nodiscard]] constexpr unsigned largest() const { return (16U << mantissa_bits) - 1; }

  [[nodiscard]] constexpr Duration time(unsigned code) const {
    const unsigned hidden_bit = 1U << mantissa_bits;
    if (!floating || code < 8 * hidden_bit) return unit * code;
    return unit *
           (((code & (hidden_bit - 1)) | hidden_bit) << (((code >> mantissa_bits) & 7U) + 3));
  }

  /// The code of the longest time that is not above `value`.
  [[nodiscard]] constexpr std::uint16_t code(Duration value) const {
    const auto units = static_cast<unsigned>(std::min(value, time(largest())) / unit);
    const unsigned hidden_bit = 1U << mantissa_bits;
    if (!floating || units < 8 * hidden_bit) return static_cast<std::uint16_t>(units);
    unsigned exponent = 0;
    while (units >> (exponent + 3) >= 2 * hidden_bit) ++exponent;
    return static_cast<std::uint16_t>((8 + exponent) * hidden_bit + (units >> (exponent + 3)) -
                                      hidden_bit);
  }

  /// What becomes of `value` on the wire.
  [[nodiscard]] constexpr Duration stated(Duration value) const { return time(code(value)); }
};

/// `filters` is true for IGMPv3 and MLDv2.
constexpr TimeCode response_time_code(Family family, bool filters) {
  return family == Family::ipv4 ? TimeCode{std::chrono::milliseconds(100), 4, filters}
                                : TimeCode{std::chrono::milliseconds(1), 12, filters};
}

inline constexpr TimeCode query_interval_code{std::chrono::seconds(1), 4};

}  // namespace msnip
