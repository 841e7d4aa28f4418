#pragma once

#include <endian.h>

#include <cstring>

#include "msnip/wire/address.hpp"

namespace msnip {

/// The number in `size` bytes at `offset`, at most 8, which the caller has checked are there.
[[gnu::always_inline]] inline std::uint64_t big_endian(Bytes bytes, std::size_t offset,
                                                       std::size_t size) {
  const auto load = [&](auto word) {
    std::memcpy(&word, &bytes[offset], sizeof word);
    return word;
  };
  if (size == 8) return be64toh(load(std::uint64_t{}));
  if (size == 4) return be32toh(load(std::uint32_t{}));
  if (size == 2) return be16toh(load(std::uint16_t{}));
  std::uint64_t value = 0;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < size; ++i) value = value << 8U | bytes[offset + i];
  return value;
}

/// Writes the low `size` bytes of `value` at `offset`.
inline void put_big_endian(std::span<std::uint8_t> bytes, std::size_t offset, std::size_t size,
                           std::uint64_t value) {
  for (std::size_t i = size; i-- > 0; value >>= 8U) {
    bytes[offset + i] = static_cast<std::uint8_t>(value);
  }
}

/// The whole address at `offset`, which the caller has checked is there.
inline Address address_at(Bytes bytes, std::size_t offset, Family family) {
  return family == Family::ipv4
             ? Address::v4(static_cast<std::uint32_t>(big_endian(bytes, offset, 4)))
             : Address::v6(big_endian(bytes, offset, 8), big_endian(bytes, offset + 8, 8));
}

}  // namespace msnip
