#pragma once

// Puts datagrams into Ethernet frames.

#include <cstdint>
#include <optional>
#include <vector>

#include "msnip/wire/datagram.hpp"

namespace msnip {

/// A 48-bit link-layer address, as in Packet::station.
using Mac = std::uint64_t;

using FrameBytes = std::vector<std::uint8_t>;

struct Framing {
  std::optional<Mac> sender;         ///< unset, mac_for() the source
  std::optional<Mac> receiver;       ///< of a unicast datagram; unset, mac_for() the destination
  std::uint16_t vlan = 0;            ///< 0 for no tag
  std::size_t mtu = 1500;            ///< longer datagrams are fragmented
  std::uint16_t identification = 1;  ///< what IP tells fragmented datagrams apart by
};

/// The standard mapping of a group, or a locally administered address made from a unicast one.
Mac mac_for(const Address& address);

/// One frame, or one for each fragment, padded to Ethernet's minimum and without an FCS. The same
/// arguments always give the same bytes. Throws std::invalid_argument if IP cannot carry it.
std::vector<FrameBytes> build_frames(const Outgoing& datagram, const Framing& framing = {});

}  // namespace msnip
