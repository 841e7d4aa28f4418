#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "replay/capture/record.hpp"
#include "replay/capture/stray_text.hpp"

namespace msnip {

/// Reads the pcapng format (draft-ietf-opsawg-pcapng).
class PcapngReader {
 public:
  /// Takes the first Section Header Block off the input, if it has one. Frames count on from
  /// `frames`.
  static std::optional<PcapngReader> recognise(Input& input, FrameNumber frames);

  /// False at the end, or where a pcap file begins.
  bool next(Input& input, StrayText& text, CaptureRecord& record);

  [[nodiscard]] const std::vector<std::string>& interfaces() const { return names_; }
  [[nodiscard]] FrameNumber frames() const { return frames_; }
  [[nodiscard]] std::uint64_t dropped() const;

 private:
  /// An Interface Description Block, and the drops reported for it.
  struct Interface {
    std::uint32_t index = 0;  ///< into names_
    std::uint16_t link_type = 0;
    std::uint32_t snap_length = 0;
    std::uint8_t resolution = 6;
    std::int64_t offset = 0;  ///< seconds
    std::uint64_t drops_between_packets = 0;
    std::uint64_t drops_by_interface = 0;
    std::uint64_t drops_by_system = 0;

    [[nodiscard]] Time time(std::uint64_t ticks) const;
  };

  /// Says whether the block was a packet.
  bool read_block(Input& input, CaptureRecord& record);
  void begin_section(Bytes body);
  void describe_interface(Bytes body);
  std::uint32_t index_of(std::string name);
  void note_statistics(Bytes body);
  void read_packet(Bytes body, bool obsolete, CaptureRecord& record);
  void read_simple_packet(Bytes body, CaptureRecord& record);
  Interface& interface(std::uint32_t id);

  ByteOrder order_;
  std::vector<Interface> section_;
  std::map<std::string, unsigned> uses_in_section_;  ///< of each interface name
  std::vector<std::string> names_;
  std::map<std::string, std::uint32_t> indexes_;
  std::uint64_t dropped_in_earlier_sections_ = 0;
  FrameNumber frames_ = 0;
  Time latest_;
};

}  // namespace msnip
