#include "replay/capture/record.hpp"

#include <fmt/format.h>

namespace msnip {

std::optional<ByteOrder> pcap_byte_order(Bytes start) {
  if (start.size() < 4) return std::nullopt;
  for (const ByteOrder order : {ByteOrder{false}, ByteOrder{true}}) {
    const std::uint32_t magic = order.u32(start, 0);
    if (magic == pcap_magic::microsecond || magic == pcap_magic::nanosecond ||
        magic == pcap_magic::modified) {
      return order;
    }
  }
  return std::nullopt;
}

std::optional<ByteOrder> pcapng_byte_order(Bytes start) {
  constexpr std::uint32_t magic = 0x1a2b3c4d;
  if (start.size() < 12 || std::memcmp(start.data(), pcapng_magic.data(), 4) != 0)
    return std::nullopt;
  const ByteOrder order{ByteOrder{}.u32(start, 8) != magic};
  return order.u32(start, 8) == magic ? std::optional(order) : std::nullopt;
}

void throw_cut_inside(const char* what) {
  throw CutShort(fmt::format("the file is cut short in the middle of {}", what));
}

void throw_oversized(std::size_t size) {
  throw CaptureLimit(
      fmt::format("a record claims {} bytes and the limit is {}; the file may be damaged", size,
                  capture_limits::packet_bytes));
}

}  // namespace msnip
