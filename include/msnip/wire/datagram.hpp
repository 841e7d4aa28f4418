#pragma once

#include <chrono>
#include <cstdint>
#include <vector>

#include "msnip/wire/address.hpp"

namespace msnip {

using Duration = std::chrono::microseconds;
using Time = std::chrono::sys_time<Duration>;

namespace ip_protocol {
inline constexpr std::uint8_t igmp = 2;
inline constexpr std::uint8_t udp = 17;
inline constexpr std::uint8_t icmpv6 = 58;
inline constexpr std::uint8_t pim = 103;
}  // namespace ip_protocol

/// What the IP headers say.
struct Envelope {
  Address source;
  Address destination;
  std::uint8_t protocol = 0;  ///< of the payload, behind any extension header
  std::uint8_t hop_limit = 1;
  bool router_alert = false;
  bool authenticated = false;      ///< an Authentication Header was present
  std::uint8_t traffic_class = 0;  ///< in IPv4, the Type of Service

  bool operator==(const Envelope&) const = default;
};

/// A whole IP datagram, viewing bytes that someone else owns.
struct Datagram : Envelope {
  Bytes payload;            ///< without link-layer padding
  std::size_t missing = 0;  ///< bytes that followed on the wire but were not captured
};

/// A datagram that owns its bytes.
struct Outgoing : Envelope {
  std::vector<std::uint8_t> payload;

  [[nodiscard]] Datagram view() const { return {{*this}, payload}; }
};

/// One interface, VLAN stack and tunnel. Whoever supplies packets numbers them, from 0 up.
using LinkId = std::uint32_t;
/// Counts from 1, as in Wireshark.
using FrameNumber = std::uint64_t;

/// A datagram as it was seen.
struct Packet : Datagram {
  Time time;
  FrameNumber frame = 0;
  LinkId link = 0;
  std::uint64_t station = 0;         ///< the sender's 48-bit link-layer address, or 0 if unknown
  bool timed = true;                 ///< false if the capture has no stamp for it
  std::uint16_t identification = 0;  ///< of an IPv4 datagram
  bool merged_link = false;          ///< the capture may show several links as this one
};

}  // namespace msnip
