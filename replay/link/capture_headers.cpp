// The link types, and the headers that capturing systems put in front of a frame. They are
// described at https://www.tcpdump.org/linktypes.html.

#include <algorithm>

#include "replay/link/layers.hpp"

namespace msnip::layers {
namespace {

/// The family's number and byte order differ between systems, but the IP version tells as much.
Next loopback(Cursor& cursor) {
  if (!cursor.has(4)) return Outcome::too_short;
  const std::uint32_t family = std::min(cursor.u32(0), cursor.little32(0));
  const bool inet = family == 2 || family == 10 || family == 23 || family == 24 || family == 26 ||
                    family == 28 || family == 30;
  return inet ? after(cursor, 4, ip) : Outcome::not_ip;
}

/// Linux may leave the rest of a VLAN tag before a datagram that it sends, yet give the datagram's
/// own type. Where the tag repeats that type, IPv4 would have a length of 2048.
bool has_stray_tag(const Cursor& cursor, std::uint16_t protocol) {
  constexpr std::size_t lookalike_size = 2048;
  return cursor.has(5) && cursor.u16(2) == protocol && by_ether_type(protocol).layer == ip &&
         cursor.u8(4) >> 4U == (protocol == 0x0800 ? 4 : 6) &&
         cursor.payload.size() + cursor.missing < lookalike_size;
}

Next cooked_payload(std::uint16_t hardware, std::uint16_t protocol) {
  constexpr std::uint16_t monitored_radio = 803;
  constexpr std::uint16_t netlink = 824;
  constexpr std::uint16_t whole_ethernet_frame = 3;
  constexpr std::uint16_t ieee802_2 = 4;
  if (hardware == monitored_radio) return radiotap;
  if (hardware == netlink) return Outcome::not_ip;
  if (protocol == whole_ethernet_frame) return ethernet;
  return protocol == ieee802_2 ? llc : by_ether_type(protocol);
}

Next linux_cooked(Cursor& cursor) {
  if (!cursor.has(16)) return Outcome::too_short;
  cursor.merged_link = true;  // it names no interface
  if (cursor.u16(4) == 6) cursor.station = cursor.mac(6);
  const std::uint16_t protocol = cursor.u16(14);
  const Next next = after(cursor, 16, cooked_payload(cursor.u16(2), protocol));
  return has_stray_tag(cursor, protocol) ? by_ether_type(0x8100) : next;
}

Next linux_cooked_v2(Cursor& cursor) {
  if (!cursor.has(20)) return Outcome::too_short;
  cursor.enter({Passage::Kind::ifindex, cursor.u32(4)});
  cursor.merged_link = true;  // libpcap writes no VLAN tags into it
  if (cursor.u8(11) == 6) cursor.station = cursor.mac(12);
  const std::uint16_t protocol = cursor.u16(0);
  const Next next = after(cursor, 20, cooked_payload(cursor.u16(8), protocol));
  // What is received has lost its tag, so this one must not make another link.
  return has_stray_tag(cursor, protocol) ? after(cursor, 4, next) : next;
}

/// Attributes are in the capturing host's byte order. Their types are small, which shows it.
Next nflog(Cursor& cursor) {
  constexpr std::uint16_t payload_attribute = 9;
  if (!cursor.has(4)) return Outcome::too_short;
  if (cursor.u8(0) != 2 && cursor.u8(0) != 10) return Outcome::not_ip;
  cursor.skip(4);
  while (cursor.has(4)) {
    const bool little = cursor.u8(2) != 0 && cursor.u8(2) != 0x80;
    const std::size_t size = little ? cursor.little16(0) : cursor.u16(0);
    if (cursor.u8(little ? 2 : 3) == payload_attribute) return after(cursor, 4, ip);
    if (size < 4) return Outcome::malformed;
    cursor.skip(std::min((size + 3) / 4 * 4, cursor.payload.size()));
  }
  return cursor.missing > 0 ? Outcome::too_short : Outcome::not_ip;
}

Next ppi(Cursor& cursor) {
  if (!cursor.has(8)) return Outcome::too_short;
  return after(cursor, std::max<std::size_t>(cursor.little16(2), 8),
               by_link_type(cursor.little32(4)));
}

Next pktap(Cursor& cursor) {
  if (!cursor.has(12)) return Outcome::too_short;
  return after(cursor, std::max<std::size_t>(cursor.little32(0), 12),
               by_link_type(cursor.little32(8)));
}

/// Both give their own length in the second word, in one byte order or the other.
Next prism_or_avs(Cursor& cursor) {
  if (!cursor.has(8)) return Outcome::too_short;
  return after(cursor, std::min(cursor.u32(4), cursor.little32(4)), ieee802_11);
}

/// Cisco's HDLC has an EtherType where PPP has its protocol, and other addresses.
Next hdlc(Cursor& cursor) {
  if (!cursor.has(4)) return Outcome::too_short;
  const bool cisco = cursor.u8(0) == 0x0f || cursor.u8(0) == 0x8f;
  return cisco ? after(cursor, 4, by_ether_type(cursor.u16(2))) : ppp;
}

/// Junos strips the link layer from much of what it receives, and puts a type in its place.
template <Next::Layer LinkLayer>
Next juniper(Cursor& cursor) {
  constexpr std::uint32_t magic = 0x4d4743;
  if (!cursor.has(6)) return Outcome::too_short;
  if (cursor.u32(0) >> 8U != magic) return Outcome::malformed;
  const std::size_t size = (cursor.u8(3) & 0x80U) != 0 ? 6U + cursor.u16(4) : 4;
  if ((cursor.u8(3) & 0x02U) == 0) return after(cursor, size, LinkLayer);
  if (!cursor.has(size + 4)) return Outcome::too_short;
  const std::uint32_t type = std::min(cursor.u32(size), cursor.little32(size));
  if (type == 2 || type == 3 || type == 6 || type == 7) return after(cursor, size + 4, ip);
  return type == 4 || type == 5 || type == 8 ? after(cursor, size + 4, mpls) : Outcome::not_ip;
}

Next ppp_with_direction(Cursor& cursor) { return after(cursor, 1, ppp); }

}  // namespace

Next by_link_type(std::uint32_t link_type) {
  // clang-format off
  switch (link_type) {
    case 1: return ethernet;
    case 0: case 108: return loopback;
    case 9: case 50: case 104: return hdlc;
    case 12: case 14: case 101: case 228: case 229: return ip;
    case 51: return pppoe;
    case 105: return ieee802_11;
    case 113: return linux_cooked;
    case 119: case 163: return prism_or_avs;
    case 127: return radiotap;
    case 167: case 178: return juniper<ethernet>;
    case 179: return juniper<ppp>;
    case 181: return juniper<hdlc>;
    case 192: return ppi;
    case 204: return ppp_with_direction;
    case 219: return mpls;
    case 239: return nflog;
    case 258: return pktap;
    case 276: return linux_cooked_v2;
    case 281: return broadcom;
    case 282: return broadcom_in_front;
    case 284: return marvell;
    case 285: return marvell_with_type;
    default: return {Outcome::unknown_link_type, static_cast<std::uint16_t>(link_type)};
  }
  // clang-format on
}

}  // namespace msnip::layers
