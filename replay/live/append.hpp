#pragma once

#include "replay/frames.hpp"
#include "src/wire/big_endian.hpp"

namespace msnip::live {

/// Adds a number of `size` bytes, in network byte order.
inline void append_number(FrameBytes& bytes, std::uint64_t number, std::size_t size) {
  bytes.resize(bytes.size() + size);
  put_big_endian(bytes, bytes.size() - size, size, number);
}

}  // namespace msnip::live
