#pragma once

#include <cstdint>

#include "msnip/wire/datagram.hpp"

namespace msnip {

/// A link-layer frame as it was captured, viewing bytes that someone else owns.
struct CapturedFrame {
  std::uint16_t link_type = 1;  ///< a LINKTYPE_ number or libpcap's DLT_; 1 is Ethernet
  Bytes bytes;
  std::size_t length = 0;  ///< on the wire; anything up to the size of `bytes` means uncut
  Time time;
  FrameNumber number = 0;
  bool timed = true;
  bool corrupt = false;  ///< the network card found its FCS wrong
};

}  // namespace msnip
