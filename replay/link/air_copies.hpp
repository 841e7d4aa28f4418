#pragma once

#include <cstdint>
#include <deque>

#include "replay/link/layers.hpp"

namespace msnip {

/// 802.11 sends a frame again if it goes unacknowledged, and an access point passes on what one
/// station sends to another. Either copy can come long after a mirror port's would.
class AirCopies {
 public:
  /// Takes every datagram that came in an 802.11 frame and could be signalling.
  bool is_copy(const layers::Cursor& datagram, const layers::AirHeader& header);

 private:
  struct Sent {
    Time time;
    Place place;
    Envelope envelope;
    std::size_t payload_hash;
    layers::AirHeader header;
    bool passed_on = false;
  };

  std::deque<Sent> recent_;
};

}  // namespace msnip
