#pragma once

#include <optional>
#include <string>
#include <vector>

#include "replay/capture/pcap.hpp"
#include "replay/capture/pcapng.hpp"

namespace msnip {

/// Reads the frames of one capture file, whichever its format and compression. Its functions throw
/// Unreadable and CaptureLimit, after which no more can be read.
class RecordReader {
 public:
  /// `name` is only for the advice on what to do with a file of another format.
  explicit RecordReader(Input input, const std::string& name = "FILE");

  /// False at the end.
  bool next(CaptureRecord& record) {
    try {
      return pcap_ ? pcap_->next(input_, record) : pcapng_->next(input_, record);
    } catch (const std::runtime_error&) {
      verify_compression();
      throw;
    }
  }

  /// Those seen so far. A pcap file has one, whose name is empty.
  [[nodiscard]] const std::vector<std::string>& interfaces() const;
  /// How many frame numbers have been used, which in pcapng is not only by packets.
  [[nodiscard]] FrameNumber frames() const { return pcap_ ? pcap_->frames() : pcapng_->frames(); }
  /// How many packets the file has said that it lacks.
  [[nodiscard]] std::uint64_t dropped() const { return pcapng_ ? pcapng_->dropped() : 0; }

 private:
  /// A bad record can be the first sign of damage that only the checksum at the end proves.
  void verify_compression();

  bool compressed_;
  Input input_;
  std::optional<PcapReader> pcap_;
  std::optional<PcapngReader> pcapng_;
};

}  // namespace msnip
