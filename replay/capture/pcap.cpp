#include "replay/capture/pcap.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "replay/capture/advice.hpp"

namespace msnip {
namespace {

/// The magic number and version 2.4, which are too much to be chance.
bool begins_pcap_header(Bytes bytes) {
  const auto order = pcap_byte_order(bytes);
  return order && bytes.size() >= 8 && order->u16(bytes, 4) == 2 && order->u16(bytes, 6) == 4;
}

Bytes at_most(Input& input, std::size_t size) {
  const Bytes bytes = input.peek(size);
  return bytes.first(std::min(bytes.size(), size));
}

}  // namespace

std::optional<PcapReader> PcapReader::recognise(Input& input, FrameNumber frames) {
  constexpr std::size_t file_header_size = 24;
  const auto order = pcap_byte_order(input.peek(4));
  if (!order) return std::nullopt;
  const Bytes header = require(input, file_header_size, "its header");
  const std::uint32_t magic = order->u32(header, 0);

  PcapReader reader;
  reader.order_ = *order;
  reader.ticks_per_second_ = magic == pcap_magic::nanosecond ? std::nano::den : std::micro::den;
  reader.header_size_ = magic == pcap_magic::modified ? 24 : 16;
  // The upper bits tell of an FCS, which IP's own length sheds anyway.
  reader.link_type_ = static_cast<std::uint16_t>(order->u32(header, 20));
  reader.frames_ = frames;
  input.consume(file_header_size);
  return reader;
}

inline bool PcapReader::is_plausible(Bytes header) const {
  if (header.size() < header_size_) return false;
  const std::size_t size = order_.u32(header, 8);
  return size > 0 && size <= capture_limits::packet_bytes && size <= order_.u32(header, 12) &&
         order_.u32(header, 4) < ticks_per_second_;
}

inline bool PcapReader::is_expected(Bytes header) const {
  constexpr std::uint32_t week = 7 * 24 * 3600;
  return is_plausible(header) && (!second_ || order_.u32(header, 0) - *second_ + week < 2 * week);
}

inline std::size_t PcapReader::record_size(Bytes header) const {
  return header_size_ + order_.u32(header, 8);
}

/// The header behind a long record is not yet in the cache, so only short ones are suspected.
inline bool PcapReader::may_be_cut(Bytes bytes, std::size_t size) const {
  constexpr std::size_t long_record = 640;
  return bytes.size() < size || (size < long_record && !is_expected(bytes.subspan(size)));
}

bool PcapReader::next(Input& input, StrayText& text, CaptureRecord& record) {
  if (text.any()) remove_text_inside(input, text);
  if (!is_expected(input.peek(header_size_)) && !find_record(input, text)) return false;
  const std::size_t size = record_size(input.peek(header_size_));
  if (may_be_cut(input.peek(size), size) && pass_over_cut(input, size)) return false;
  const Bytes bytes = require(input, size, "a packet");
  input.consume(bytes.size());

  // The seconds are unsigned, and so last until 2106.
  second_ = order_.u32(bytes, 0);
  const std::uint32_t fraction = order_.u32(bytes, 4);
  record.time = Time(std::chrono::seconds(*second_) +
                     Duration(ticks_per_second_ == std::nano::den ? fraction / 1000 : fraction));
  record.link_type = link_type_;
  record.bytes = bytes.subspan(header_size_);
  record.length = order_.u32(bytes, 12);
  record.number = ++frames_;
  record.interface = 0;
  record.timed = true;
  record.corrupt = false;
  return true;
}

bool PcapReader::is_whole(Bytes bytes) const {
  if (!is_plausible(bytes) || bytes.size() < record_size(bytes)) return false;
  const Bytes rest = bytes.subspan(record_size(bytes));
  return rest.empty() || is_plausible(rest) || begins_capture(rest);
}

/// A tool that is killed leaves half a record, and >> then puts the next file's header into it.
bool PcapReader::pass_over_cut(Input& input, std::size_t size) {
  // A pipe is asked for no more than the record, unless its last bytes may begin a header.
  for (std::size_t at = 1; at < std::min(size, input.peek(size).size()); ++at) {
    const std::uint8_t first = input.peek(size)[at];
    if (first != 0xd4 && first != 0xa1 && first != 0x4d) continue;
    if (!begins_pcap_header(input.peek(at + 8).subspan(at))) continue;
    // A whole packet may be carrying a capture.
    const Bytes bytes = input.peek(size + header_size_);
    if (bytes.size() == size || (bytes.size() > size && is_expected(bytes.subspan(size))))
      return false;
    input.consume(at);
    cut_ = true;
    return true;
  }
  return false;
}

bool PcapReader::find_record(Input& input, StrayText& text) {
  if (!begins_capture(input.peek(header_size_))) {
    text.remove(input, StrayText::ahead(input, [this](Bytes rest) { return is_expected(rest); }));
  }
  const Bytes header = input.peek(header_size_);
  if (header.empty() || begins_capture(header)) return false;
  if (is_expected(header)) return true;
  if (pass_over_cut(input, header_size_)) return false;

  // Odd records are read if they can be. A close look is slow, so only the first gets one.
  const Bytes odd = input.peek(header_size_);
  const std::size_t size = odd.size() < header_size_ ? 0 : order_.u32(odd, 8);
  const bool garbage = odd.size() >= header_size_ && !is_plausible(odd);
  const bool oversized = size > capture_limits::packet_bytes;
  const bool readable = !oversized && input.peek(header_size_ + size).size() >= header_size_ + size;
  if (!std::exchange(diagnosed_, true) || !readable) diagnose(input);
  if (oversized) throw_oversized(size);
  if (!readable && garbage)
    throw Unreadable("the file is damaged: a record's header makes no sense");
  if (!readable) throw_cut_inside("a packet");
  return true;
}

/// tcpdump buffers its packets but not its text, so its last words land wherever a buffer ended.
void PcapReader::remove_text_inside(Input& input, StrayText& text) const {
  constexpr std::size_t longest_text = 320;
  const Bytes header = input.peek(header_size_);
  const std::size_t span = is_expected(header) ? record_size(header) : header_size_;
  if (is_whole(input.peek(span + header_size_))) return;

  for (const auto run : StrayText::closing_lines(at_most(input, span + longest_text))) {
    if (run.at >= span) continue;
    const auto without_it = [&](std::size_t size) {
      const std::size_t wanted = std::max(size, span) + run.size;
      const Bytes bytes = at_most(input, wanted);
      std::vector rest(bytes.begin(), bytes.end());
      const auto from = rest.begin() + static_cast<std::ptrdiff_t>(run.at);
      rest.erase(from, from + static_cast<std::ptrdiff_t>(run.size));
      return rest;
    };
    const auto start = without_it(header_size_);
    if (is_expected(start) && is_whole(without_it(record_size(start) + header_size_))) {
      text.remove(input, run);
      return;
    }
  }
}

void PcapReader::diagnose(Input& input) const {
  constexpr std::size_t sample_size = 80 << 10U;
  constexpr std::size_t near = 128;
  const Bytes bytes = at_most(input, sample_size);
  if (is_whole(bytes)) return;
  if (has_longer_headers(bytes)) throw Mangled(Mangled::Cause::old_variant);
  if (has_converted_line_ends(bytes)) throw Mangled(Mangled::Cause::line_ends);
  const std::string_view start = characters(bytes).substr(0, near);
  if (start.find("dropped by") != std::string_view::npos)
    throw Mangled(Mangled::Cause::text_inside);
}

/// The record before has then been taken too short by as much as the headers are longer.
bool PcapReader::has_longer_headers(Bytes bytes) const {
  return second_ && std::ranges::any_of(std::array<std::size_t, 2>{4, 8}, [&](std::size_t more) {
           PcapReader variant = *this;
           variant.header_size_ += more;
           const Bytes next = bytes.subspan(std::min(more, bytes.size()));
           return variant.is_expected(next) && variant.is_whole(next);
         });
}

/// Every line feed then has a carriage return before it, which pushes the records back.
bool PcapReader::has_converted_line_ends(Bytes bytes) const {
  std::size_t line_ends = 0;
  for (std::size_t at = 1; at < bytes.size(); ++at) {
    if (bytes[at] != '\n') continue;
    if (bytes[at - 1] != '\r') return false;
    ++line_ends;
  }
  return line_ends >= 2 || (!bytes.empty() && is_expected(bytes.subspan(1)));
}

}  // namespace msnip
