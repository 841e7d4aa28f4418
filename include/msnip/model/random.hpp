#pragma once

#include <cstdint>

#include "msnip/wire/datagram.hpp"

namespace msnip {

/// SplitMix64. A seed gives the same numbers everywhere, which the standard distributions do not.
class Random {
 public:
  explicit constexpr Random(std::uint64_t seed = 0) : state_(seed) {}

  constexpr std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31U);
  }

  /// From 0 to `bound` - 1. `bound` must not be zero.
  constexpr std::uint64_t below(std::uint64_t bound) { return next() % bound; }

  /// From `least` to `most`, both included. `most` must not be the smaller.
  constexpr Duration between(Duration least, Duration most) {
    return least + Duration(below(static_cast<std::uint64_t>((most - least).count()) + 1));
  }

  constexpr bool chance(double probability) {
    return static_cast<double>(next() >> 11U) < probability * 0x1p53;
  }

 private:
  std::uint64_t state_;
};

}  // namespace msnip
