#include "replay/capture/pcapng.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "replay/limits.hpp"

namespace msnip {
namespace {

namespace block {
constexpr std::uint32_t section_header = 0x0a0d0d0a;
constexpr std::uint32_t interface_description = 1;
constexpr std::uint32_t obsolete_packet = 2;
constexpr std::uint32_t simple_packet = 3;
constexpr std::uint32_t interface_statistics = 5;
constexpr std::uint32_t enhanced_packet = 6;

/// The type, and the length both before and after the body.
constexpr std::size_t overhead = 12;

/// The size of the body's fixed part, or 0 for a block that we pass over.
constexpr std::size_t fixed_size(std::uint32_t type) {
  if (type == enhanced_packet || type == obsolete_packet) return 20;
  if (type == simple_packet) return 4;
  if (type == interface_description) return 8;
  if (type == interface_statistics) return 12;
  return type == section_header ? 16 : 0;
}

/// Wireshark gives a frame number to custom blocks, journal entries and system call events too.
constexpr bool is_numbered(std::uint32_t type) {
  return type == 0xbad || type == 0x40000bad || type == 9 || type == 0x204 || type == 0x216 ||
         type == 0x221;
}
}  // namespace block

namespace option {
constexpr std::uint16_t end = 0;
constexpr std::uint16_t if_name = 2;
constexpr std::uint16_t if_tsresol = 9;
constexpr std::uint16_t if_tsoffset = 14;
constexpr std::uint16_t epb_flags = 2;
constexpr std::uint16_t epb_dropcount = 4;
constexpr std::uint16_t isb_ifdrop = 5;
constexpr std::uint16_t isb_osdrop = 7;
}  // namespace option

constexpr std::size_t padded_to_words(std::size_t size) { return (size + 3) / 4 * 4; }

/// Calls `visit` with the code and the value of each option, up to any that overruns the block.
void each_option(Bytes options, ByteOrder order, const auto& visit) {
  while (options.size() >= 4 && order.u16(options, 0) != option::end) {
    const std::size_t size = order.u16(options, 2);
    if (4 + padded_to_words(size) > options.size()) return;
    visit(order.u16(options, 0), options.subspan(4, size));
    options = options.subspan(4 + padded_to_words(size));
  }
}

/// All ones stands for a count that the writer did not know.
std::uint64_t drop_count(Bytes value, ByteOrder order) {
  const std::uint64_t count = value.size() == 8 ? order.u64(value, 0) : 0;
  return count == ~std::uint64_t{0} ? 0 : count;
}

[[noreturn]] void throw_damaged(std::string_view how) {
  throw Unreadable(fmt::format("the file is damaged ({})", how));
}

ByteOrder section_byte_order(Bytes start) {
  const auto order = pcapng_byte_order(start);
  if (!order) throw_damaged("a section header has no byte-order magic");
  return *order;
}

}  // namespace

Time PcapngReader::Interface::time(std::uint64_t ticks) const {
  // The year 2242. Sums of such times, and the same in nanoseconds, still fit 64 bits.
  constexpr std::int64_t last_second = std::int64_t{1} << 33U;
  constexpr std::int64_t last = last_second * std::micro::den;
  std::uint64_t micros = ticks;
  if (resolution == 9) {
    micros = ticks / 1000;
  } else if (resolution != 6) {
    const long double per_second = std::pow(resolution < 0x80 ? 10.0L : 2.0L, resolution & 0x7f);
    const long double exact = static_cast<long double>(ticks) * std::micro::den / per_second;
    micros = static_cast<std::uint64_t>(std::min<long double>(exact, 2 * last));
  }
  const auto since_offset = static_cast<std::int64_t>(std::min<std::uint64_t>(micros, 2 * last));
  const std::int64_t shift = std::clamp(offset, -last_second, last_second) * std::micro::den;
  return Time(Duration(std::clamp<std::int64_t>(since_offset + shift, 0, last)));
}

std::optional<PcapngReader> PcapngReader::recognise(Input& input, FrameNumber frames) {
  if (!input.starts_with(pcapng_magic)) return std::nullopt;
  PcapngReader reader;
  reader.frames_ = frames;
  CaptureRecord none;
  reader.read_block(input, none);
  return reader;
}

bool PcapngReader::next(Input& input, StrayText& text, CaptureRecord& record) {
  const auto is_known_block = [this](Bytes start) {
    return start.size() >= 4 && block::fixed_size(order_.u32(start, 0)) != 0;
  };
  while (!input.peek(1).empty()) {
    if (!is_known_block(input.peek(4))) {
      if (pcap_byte_order(input.peek(4))) return false;
      if (text.remove(input, StrayText::ahead(input, is_known_block))) continue;
    }
    if (read_block(input, record)) return true;
  }
  return false;
}

std::uint64_t PcapngReader::dropped() const {
  std::uint64_t total = dropped_in_earlier_sections_;
  for (const Interface& each : section_) {
    // Packets and statistics tell of the same losses.
    total = add_counts(total, std::max(each.drops_between_packets,
                                       add_counts(each.drops_by_interface, each.drops_by_system)));
  }
  return total;
}

bool PcapngReader::read_block(Input& input, CaptureRecord& record) {
  const Bytes start = require(input, block::overhead, "a block");
  const std::uint32_t type = order_.u32(start, 0);
  if (type == block::section_header) order_ = section_byte_order(start);
  // Some old writers leave the padding out of the length.
  const std::uint32_t length = order_.u32(start, 4);
  const std::size_t size = padded_to_words(length);
  const std::size_t fixed_size = block::fixed_size(type);
  if (size < block::overhead + fixed_size) throw_damaged("a block is too short for its type");

  // A block that we do not read may be of any size, so only its closing length is kept in view.
  if (fixed_size == 0 && !input.skip(size - 4)) throw_cut_inside("a block");
  if (fixed_size != 0 && size > capture_limits::packet_bytes) throw_oversized(size);
  const Bytes bytes = require(input, fixed_size == 0 ? 4 : size, "a block");
  if (order_.u32(bytes, bytes.size() - 4) != length) throw_damaged("a block's two lengths differ");
  input.consume(bytes.size());
  if (fixed_size == 0) {
    if (block::is_numbered(type)) ++frames_;
    return false;
  }

  const Bytes body = bytes.subspan(8, size - block::overhead);
  switch (type) {
    case block::section_header:
      begin_section(body);
      return false;
    case block::interface_description:
      describe_interface(body);
      return false;
    case block::interface_statistics:
      note_statistics(body);
      return false;
    case block::simple_packet:
      read_simple_packet(body, record);
      break;
    default:
      read_packet(body, type == block::obsolete_packet, record);
  }
  record.time = latest_;
  record.number = ++frames_;
  return true;
}

void PcapngReader::begin_section(Bytes body) {
  if (const std::uint16_t major = order_.u16(body, 4); major != 1) {
    throw Unreadable(fmt::format("pcapng version {} is not supported", major));
  }
  dropped_in_earlier_sections_ = dropped();
  section_.clear();
  uses_in_section_.clear();
}

void PcapngReader::describe_interface(Bytes body) {
  constexpr std::size_t longest_name = 128;
  Interface added{.link_type = order_.u16(body, 0), .snap_length = order_.u32(body, 4)};
  std::string name;
  each_option(body.subspan(8), order_, [&](std::uint16_t code, Bytes value) {
    if (code == option::if_name) {
      const Bytes text = value.first(std::min(value.size(), longest_name));
      name.assign(text.begin(), std::ranges::find(text, 0));
    } else if (code == option::if_tsresol && value.size() == 1) {
      added.resolution = value[0];
    } else if (code == option::if_tsoffset && value.size() == 8) {
      added.offset = static_cast<std::int64_t>(order_.u64(value, 0));
    }
  });
  added.index = index_of(name.empty() ? fmt::format("interface {}", section_.size()) : name);
  section_.push_back(added);
}

/// A name stands for the same interface in every section. Twice in one section, as after merging
/// the captures of two machines, it stands for two.
std::uint32_t PcapngReader::index_of(std::string name) {
  if (const unsigned uses = ++uses_in_section_[name]; uses > 1) name += fmt::format(" ({})", uses);
  const auto [entry, added] = indexes_.try_emplace(name, static_cast<std::uint32_t>(names_.size()));
  if (added) names_.push_back(name);
  if (names_.size() > capture_limits::interfaces) {
    throw CaptureLimit(fmt::format("more than {} interfaces", capture_limits::interfaces));
  }
  return entry->second;
}

/// The counts run from the start of the capture, so only the highest matters.
void PcapngReader::note_statistics(Bytes body) {
  const std::uint32_t id = order_.u32(body, 0);
  if (id >= section_.size()) return;
  Interface& counted = section_[id];
  each_option(body.subspan(12), order_, [&](std::uint16_t code, Bytes value) {
    if (code != option::isb_ifdrop && code != option::isb_osdrop) return;
    auto& drops = code == option::isb_ifdrop ? counted.drops_by_interface : counted.drops_by_system;
    drops = std::max(drops, drop_count(value, order_));
  });
}

void PcapngReader::read_packet(Bytes body, bool obsolete, CaptureRecord& record) {
  constexpr std::size_t fixed_size = block::fixed_size(block::enhanced_packet);
  constexpr std::uint32_t crc_error = 1U << 24U;
  Interface& from = interface(obsolete ? order_.u16(body, 0) : order_.u32(body, 0));
  const std::size_t size = order_.u32(body, 12);
  if (size > body.size() - fixed_size) throw_damaged("a packet is longer than its block");
  latest_ = from.time(std::uint64_t{order_.u32(body, 4)} << 32U | order_.u32(body, 8));
  record.interface = from.index;
  record.link_type = from.link_type;
  record.bytes = body.subspan(fixed_size, size);
  record.length = order_.u32(body, 16);
  record.timed = true;
  record.corrupt = false;

  std::uint64_t drops = obsolete && order_.u16(body, 2) != 0xffff ? order_.u16(body, 2) : 0;
  each_option(body.subspan(fixed_size + padded_to_words(size)), order_,
              [&](std::uint16_t code, Bytes value) {
                if (code == option::epb_dropcount) drops = drop_count(value, order_);
                if (code == option::epb_flags && value.size() == 4) {
                  record.corrupt = (order_.u32(value, 0) & crc_error) != 0;
                }
              });
  if (drops > 0) from.drops_between_packets = add_counts(from.drops_between_packets, drops);
}

void PcapngReader::read_simple_packet(Bytes body, CaptureRecord& record) {
  const Interface& from = interface(0);
  record.length = order_.u32(body, 0);
  std::size_t size = std::min(record.length, body.size() - 4);
  if (from.snap_length != 0) size = std::min<std::size_t>(size, from.snap_length);
  record.interface = from.index;
  record.link_type = from.link_type;
  record.bytes = body.subspan(4, size);
  record.timed = false;
  record.corrupt = false;
}

PcapngReader::Interface& PcapngReader::interface(std::uint32_t id) {
  if (id >= section_.size()) throw_damaged("a packet is from an interface that was not described");
  return section_[id];
}

}  // namespace msnip
