#pragma once

#include <optional>

#include "replay/capture/record.hpp"
#include "replay/capture/stray_text.hpp"

namespace msnip {

/// Reads the classic pcap format (draft-ietf-opsawg-pcap).
class PcapReader {
 public:
  /// Takes the file header off the input, if it has one. Frames count on from `frames`.
  static std::optional<PcapReader> recognise(Input& input, FrameNumber frames);

  /// False at the end, or where another capture begins. Also throws Mangled.
  bool next(Input& input, StrayText& text, CaptureRecord& record);

  [[nodiscard]] FrameNumber frames() const { return frames_; }
  /// Whether next() ended at half a record, behind which another capture begins.
  [[nodiscard]] bool cut() const { return cut_; }

 private:
  // Nothing marks the start of a record, so its fields are all that can show damage.
  [[nodiscard]] bool is_plausible(Bytes header) const;
  /// Plausible, and stamped near the record before.
  [[nodiscard]] bool is_expected(Bytes header) const;
  [[nodiscard]] std::size_t record_size(Bytes header) const;
  /// Whether a plausible record comes first, and no garbage after it.
  [[nodiscard]] bool is_whole(Bytes bytes) const;

  [[nodiscard]] bool may_be_cut(Bytes bytes, std::size_t size) const;
  /// Goes to the header of another file, if one begins within the next `size` bytes.
  [[gnu::cold]] bool pass_over_cut(Input& input, std::size_t size);
  /// Gets past text, if there is any. False if no record follows.
  [[gnu::cold]] bool find_record(Input& input, StrayText& text);
  [[gnu::cold]] void remove_text_inside(Input& input, StrayText& text) const;
  /// Throws Mangled if it can tell why the next header is not as expected.
  void diagnose(Input& input) const;
  [[nodiscard]] bool has_longer_headers(Bytes bytes) const;
  [[nodiscard]] bool has_converted_line_ends(Bytes bytes) const;

  ByteOrder order_;
  std::uint32_t ticks_per_second_ = 0;
  std::size_t header_size_ = 0;
  std::uint16_t link_type_ = 0;
  FrameNumber frames_ = 0;
  std::optional<std::uint32_t> second_;  ///< of the latest record
  bool diagnosed_ = false;
  bool cut_ = false;
};

}  // namespace msnip
