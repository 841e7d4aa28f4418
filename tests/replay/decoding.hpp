#pragma once

#include <algorithm>

#include "replay/link/frame_decoder.hpp"
#include "tests/replay/samples.hpp"

namespace msnip::samples {

/// A FrameDecoder with one interface, and what has come out of it.
struct Decoding : Collector {
  void feed(Bytes frame, std::uint16_t link_type = 1, std::size_t snap_length = 65535) {
    // A buffer of the exact size lets the sanitizers see a read past the cut.
    const Bytes kept = frame.first(std::min(frame.size(), snap_length));
    const FrameBytes copy(kept.begin(), kept.end());
    decoder.decode(decoder.links().interface("eth0"),
                   {link_type, copy, frame.size(), now, ++frames});
  }
  void feed(const Hex& frame, std::uint16_t link_type = 1, std::size_t snap_length = 65535) {
    feed(unhex(frame), link_type, snap_length);
  }
  const std::vector<std::string>& links() { return decoder.links().names(); }

  FrameDecoder decoder{*this};
  Time now;
  FrameNumber frames = 0;
};

}  // namespace msnip::samples
