#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "msnip/replay/capture.hpp"
#include "replay/capture/record_reader.hpp"
#include "replay/capture/ring.hpp"
#include "replay/link/frame_decoder.hpp"

namespace msnip {

/// Passes the frames of files to a decoder, and notes in a summary what became of each file.
class Feed {
 public:
  /// A file on its way through.
  struct Source {
    CaptureFile* file;
    std::string label;              ///< begins the names of its links
    FrameNumber frames_before = 0;  ///< in the files that are numbered before it
    bool damaged = false;           ///< it ended in damage

    std::optional<RecordReader> reader;
    CaptureRecord record;  ///< the next, while there is a reader
    std::size_t part = 1;
    std::vector<Place> places;  ///< of the part's interfaces
  };

  Feed(CaptureSink& sink, FrameDecoder& decoder, CaptureSummary& summary)
      : sink_(&sink), decoder_(&decoder), summary_(&summary) {}

  /// Reads the files side by side, the earliest frame first. False if nothing more is to be read.
  bool read(std::span<Source> sources);
  /// Tells the sink of more bytes read. False if it wants no more.
  bool progress(std::uint64_t bytes) { return sink_->progress(bytes_ += bytes); }

  /// The highest frame number so far.
  [[nodiscard]] FrameNumber frames() const { return frames_; }
  /// How many packets the files say that they lack.
  [[nodiscard]] std::uint64_t reported_drops() const { return reported_drops_; }

 private:
  enum class Halt : std::uint8_t { pause, end, stop };

  Halt read_until(Source& source, Time limit);
  Halt decode_until(Source& source, Time limit);
  [[gnu::cold]] void find_places(Source& source);
  void close(Source& source);

  CaptureSink* sink_;
  FrameDecoder* decoder_;
  CaptureSummary* summary_;
  std::uint64_t bytes_ = 0;
  FrameNumber frames_ = 0;
  std::uint64_t reported_drops_ = 0;
};

}  // namespace msnip
