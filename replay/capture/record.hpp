#pragma once

// What the readers of pcap and pcapng have in common.

#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

#include "replay/capture/input.hpp"
#include "replay/limits.hpp"
#include "replay/link/frame.hpp"

namespace msnip {

/// A frame in a capture file. Its bytes last until the next is read.
struct CaptureRecord : CapturedFrame {
  std::uint32_t interface = 0;  ///< an index into RecordReader::interfaces()
};

/// Reads numbers in a file's byte order, from bytes that the caller has checked are there.
struct ByteOrder {
  bool swapped = false;

  [[nodiscard]] std::uint16_t u16(Bytes bytes, std::size_t at) const {
    const auto value = load<std::uint16_t>(bytes, at);
    return swapped ? __builtin_bswap16(value) : value;
  }
  [[nodiscard]] std::uint32_t u32(Bytes bytes, std::size_t at) const {
    const auto value = load<std::uint32_t>(bytes, at);
    return swapped ? __builtin_bswap32(value) : value;
  }
  [[nodiscard]] std::uint64_t u64(Bytes bytes, std::size_t at) const {
    const auto value = load<std::uint64_t>(bytes, at);
    return swapped ? __builtin_bswap64(value) : value;
  }

 private:
  template <class Number>
  static Number load(Bytes bytes, std::size_t at) {
    Number value;
    std::memcpy(&value, bytes.subspan(at, sizeof value).data(), sizeof value);
    return value;
  }
};

namespace pcap_magic {
inline constexpr std::uint32_t microsecond = 0xa1b2c3d4;
inline constexpr std::uint32_t nanosecond = 0xa1b23c4d;
inline constexpr std::uint32_t modified = 0xa1b2cd34;  // some home routers still write it
}  // namespace pcap_magic

inline constexpr std::string_view pcapng_magic = "\n\r\r\n";

/// Nothing unless the bytes begin as a pcap file does.
std::optional<ByteOrder> pcap_byte_order(Bytes start);
/// Nothing unless they begin as a pcapng section does, which takes 12 of them to tell.
std::optional<ByteOrder> pcapng_byte_order(Bytes start);

inline bool begins_capture(Bytes start) {
  return pcap_byte_order(start) || pcapng_byte_order(start);
}

/// Throws CutShort, saying that the file ends inside `what`.
[[noreturn]] void throw_cut_inside(const char* what);
/// Throws CaptureLimit.
[[noreturn]] void throw_oversized(std::size_t size);

/// Exactly the next `size` bytes of the input, which are `what`.
inline Bytes require(Input& input, std::size_t size, const char* what) {
  const Bytes bytes = input.peek(size);
  if (bytes.size() < size) throw_cut_inside(what);
  return bytes.first(size);
}

}  // namespace msnip
