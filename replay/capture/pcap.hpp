#pragma once

#include <optional>

#include "replay/capture/record.hpp"

namespace msnip {

/// Reads the classic pcap format (draft-ietf-opsawg-pcap).
class PcapReader {
 public:
  /// Takes the file header off the input, if it has one.
  static std::optional<PcapReader> recognise(Input& input);

  /// False at the end.
  bool next(Input& input, CaptureRecord& record);

  [[nodiscard]] FrameNumber frames() const { return frames_; }

 private:
  ByteOrder order_;
  bool nanoseconds_ = false;
  std::size_t header_size_ = 0;
  std::uint16_t link_type_ = 0;
  FrameNumber frames_ = 0;
};

}  // namespace msnip
