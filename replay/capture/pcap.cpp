#include "replay/capture/pcap.hpp"

#include "replay/limits.hpp"

namespace msnip {

std::optional<PcapReader> PcapReader::recognise(Input& input) {
  constexpr std::uint32_t microsecond_magic = 0xa1b2c3d4;
  constexpr std::uint32_t nanosecond_magic = 0xa1b23c4d;
  constexpr std::uint32_t modified_magic = 0xa1b2cd34;  // some home routers still write it
  constexpr std::size_t file_header_size = 24;
  const Bytes start = input.peek(4);
  if (start.size() < 4) return std::nullopt;

  PcapReader reader;
  reader.order_.swapped = ByteOrder{}.u32(start, 0) >> 16U != microsecond_magic >> 16U;
  const std::uint32_t magic = reader.order_.u32(start, 0);
  if (magic != microsecond_magic && magic != nanosecond_magic && magic != modified_magic) {
    return std::nullopt;
  }
  reader.nanoseconds_ = magic == nanosecond_magic;
  reader.header_size_ = magic == modified_magic ? 24 : 16;
  // The upper bits tell of an FCS, which IP's own length sheds anyway.
  const Bytes header = require(input, file_header_size, "its header");
  reader.link_type_ = static_cast<std::uint16_t>(reader.order_.u32(header, 20));
  input.consume(file_header_size);
  return reader;
}

bool PcapReader::next(Input& input, CaptureRecord& record) {
  if (input.peek(1).empty()) return false;
  const std::size_t size = order_.u32(require(input, header_size_, "a packet"), 8);
  if (size > capture_limits::packet_bytes) throw_oversized(size);
  const Bytes bytes = require(input, header_size_ + size, "a packet");
  input.consume(bytes.size());

  // The seconds are unsigned, and so last until 2106.
  const std::uint32_t fraction = order_.u32(bytes, 4);
  record.time = Time(std::chrono::seconds(order_.u32(bytes, 0)) +
                     Duration(nanoseconds_ ? fraction / 1000 : fraction));
  record.link_type = link_type_;
  record.bytes = bytes.subspan(header_size_);
  record.length = order_.u32(bytes, 12);
  record.number = ++frames_;
  record.interface = 0;
  record.timed = true;
  record.corrupt = false;
  return true;
}

}  // namespace msnip
