#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "replay/link/frame.hpp"
#include "replay/link/layers.hpp"

namespace msnip {

/// Gives the name of a link type, or null, as pcap_datalink_val_to_name() does.
using LinkTypeNames = const char* (*)(int);

/// Counts what the decoder cannot see into, by the header that stopped it, and searches it for
/// signalling.
class Unread {
 public:
  /// Takes a frame that gave no datagram. `start` is where the peeling of it began.
  void frame(const CapturedFrame& frame, Bytes start, const layers::Cursor& cursor,
             layers::Next end);
  /// Takes a datagram that could be an unknown tunnel's.
  void datagram(const CapturedFrame& frame, const layers::Cursor& cursor);

  /// Errors and PIM Registers quote packets, which were sent elsewhere. Streams are not searched.
  static bool may_be_tunnel(std::uint8_t protocol) {
    constexpr std::uint8_t icmp = 1;
    constexpr std::uint8_t tcp = 6;
    return protocol != ip_protocol::igmp && protocol != ip_protocol::icmpv6 &&
           protocol != ip_protocol::pim && protocol != icmp && protocol != tcp;
  }

  /// How many frames seem to carry signalling.
  [[nodiscard]] std::uint64_t signalling() const { return signalling_; }
  /// Names each header that has signalling behind it, and each unsupported link type.
  [[nodiscard]] std::vector<std::string> warnings(LinkTypeNames names) const;

 private:
  enum class Kind : std::uint8_t { link_type, ether_type, llc, ip_protocol, udp_port, other };

  struct Tally {
    Kind kind;
    std::uint16_t number;
    std::uint64_t frames = 0;
    std::uint64_t signalling = 0;
    FrameNumber first = 0;              ///< with signalling
    std::optional<std::size_t> offset;  ///< of the IP header in it, unless it was reassembled
  };

  Tally& count(Kind kind, std::uint16_t number);
  void search(Tally& tally, const CapturedFrame& frame, Bytes bytes, const layers::Cursor& cursor);
  static std::string header_name(const Tally& tally, LinkTypeNames names);

  std::unordered_map<std::uint32_t, Tally> tallies_;
  std::uint64_t signalling_ = 0;
};

}  // namespace msnip
