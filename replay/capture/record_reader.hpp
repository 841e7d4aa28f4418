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
  /// `name` is only for the advice on what to do with a file that cannot be read.
  explicit RecordReader(Input input, std::string name = "FILE");

  /// False at the end.
  bool next(CaptureRecord& record) {
    try {
      while (!(pcap_ ? pcap_->next(input_, text_, record) : pcapng_->next(input_, text_, record))) {
        if (!begin_part()) return false;
      }
      return true;
    } catch (const std::runtime_error&) {
      explain_failure();
    }
  }

  /// Counts from 1. Each file header that was appended, as by >>, begins another part.
  [[nodiscard]] std::size_t part() const { return part_; }
  /// Those seen so far in this part. A pcap file has one, whose name is empty.
  [[nodiscard]] const std::vector<std::string>& interfaces() const;
  /// How many frame numbers have been used, which in pcapng is not only by packets.
  [[nodiscard]] FrameNumber frames() const;
  /// How many packets the file has said that it lacks.
  [[nodiscard]] std::uint64_t dropped() const;
  /// What has been made up for.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  /// False if no capture begins here.
  bool begin_part();
  /// Throws the current exception, or one that names its cause.
  [[noreturn]] void explain_failure();

  std::string name_;
  bool compressed_;
  Input input_;
  StrayText text_;
  std::optional<PcapReader> pcap_;
  std::optional<PcapngReader> pcapng_;
  std::size_t part_ = 0;
  std::size_t cut_parts_ = 0;
  std::uint64_t dropped_in_earlier_parts_ = 0;
};

}  // namespace msnip
