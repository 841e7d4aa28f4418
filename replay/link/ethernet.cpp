// Ethernet, and the headers that come between it and IP.

#include "replay/link/layers.hpp"

namespace msnip::layers {
namespace {

constexpr std::uint16_t arista_type = 0xd28b;

Next vlan_tag(Cursor& cursor) {
  if (!cursor.has(4)) return Outcome::too_short;
  // A tag with ID 0 gives only a priority.
  if (const unsigned id = cursor.u16(0) & 0xfffU; id != 0) cursor.enter({Passage::Kind::vlan, id});
  return after(cursor, 4, by_type_or_length(cursor.u16(2)));
}

/// VN-Tag, Cisco's MetaData and ttag, and 802.1BR's E-Tag tell of a port or a time, not of a link.
template <std::size_t Size>
Next port_tag(Cursor& cursor) {
  if (!cursor.has(Size + 2)) return Outcome::too_short;
  return after(cursor, Size + 2, by_type_or_length(cursor.u16(Size)));
}

/// Arista's header, with a stamp of 64 or 48 bits.
Next arista_stamp(Cursor& cursor) {
  if (!cursor.has(4)) return Outcome::too_short;
  const unsigned format = cursor.u16(0) == 1 ? cursor.u8(3) >> 4U : 0;
  if (format == 1) return port_tag<12>;
  if (format == 2) return port_tag<10>;
  return {Outcome::unknown_ether_type, arista_type};
}

Next backbone_tag(Cursor& cursor) {
  if (!cursor.has(4)) return Outcome::too_short;
  cursor.enter({Passage::Kind::pbb, cursor.u32(0) & 0xff'ffffU});
  return after(cursor, 4, ethernet);
}

/// Nothing says what an MPLS label stack carries, so the first bytes must (RFC 4928).
Next mpls_payload(Cursor& cursor) {
  if (!cursor.has(1)) return Outcome::too_short;
  const unsigned nibble = cursor.u8(0) >> 4U;
  if (nibble == 4 || nibble == 6) return ip;
  if (nibble == 1) return Outcome::not_ip;
  // An Ethernet pseudowire. Its control word is optional, and begins with zeros as a MAC may.
  if (!cursor.has(18)) return Outcome::too_short;
  const bool control_word = cursor.u16(0) == 0 && by_ether_type(cursor.u16(16)).layer != nullptr;
  return after(cursor, control_word ? 4 : 0, ethernet);
}

}  // namespace

Next by_ether_type(std::uint16_t type) {
  // clang-format off
  switch (type) {
    case 0x0800: case 0x86dd: return ip;
    case 0x8100: case 0x88a8: case 0x9100: case 0x9200: return vlan_tag;
    case 0x8847: case 0x8848: return mpls;
    case 0x6558: return ethernet;
    case 0x880b: return ppp;
    case 0x8864: return pppoe;
    case 0x8870: return llc;
    case 0x88e5: return Outcome::encrypted;
    case 0x88e7: return backbone_tag;
    case 0x8926: return port_tag<4>;
    case 0x8909: case 0x893f: case 0x8988: return port_tag<6>;
    case arista_type: return arista_stamp;
    case 0xdada: return marvell_behind_type;
    default: return {Outcome::unknown_ether_type, type};
  }
  // clang-format on
}

Next by_type_or_length(std::uint16_t type) { return type <= 1500 ? llc : by_ether_type(type); }

Next ethernet(Cursor& cursor) {
  if (!cursor.has(14)) return Outcome::too_short;
  cursor.station = cursor.mac(6);
  return after(cursor, 14, by_type_or_length(cursor.u16(12)));
}

bool is_tagged(const Cursor& cursor) {
  return cursor.has(14) && by_ether_type(cursor.u16(12)).layer == vlan_tag;
}

Next llc(Cursor& cursor) {
  constexpr std::uint16_t ip_saps = 0x0606;
  constexpr std::uint16_t snap_saps = 0xaaaa;
  constexpr std::uint32_t bridge_tunnel = 0xf8;
  if (!cursor.has(3)) return Outcome::too_short;
  if (cursor.u16(0) == ip_saps) return after(cursor, 3, ip);
  if (cursor.u16(0) != snap_saps) return Outcome::unknown_llc;
  if (!cursor.has(8)) return Outcome::too_short;
  const std::uint32_t organisation = cursor.u32(2) & 0xff'ffffU;
  if (organisation != 0 && organisation != bridge_tunnel) return Outcome::unknown_llc;
  return after(cursor, 8, by_ether_type(cursor.u16(6)));
}

/// The two directions of a path have different labels, so labels do not tell links apart.
Next mpls(Cursor& cursor) {
  if (!cursor.has(4)) return Outcome::too_short;
  const bool bottom = (cursor.u8(2) & 1U) != 0;
  return after(cursor, 4, bottom ? mpls_payload : mpls);
}

Next pppoe(Cursor& cursor) {
  if (!cursor.has(6)) return Outcome::too_short;
  if (cursor.u8(1) != 0) return Outcome::not_ip;
  cursor.enter({Passage::Kind::pppoe, cursor.u16(2)});
  return after(cursor, 6, ppp);
}

Next ppp(Cursor& cursor) {
  // Address and control may be left out, and so may the protocol's first byte (RFC 1661, 6.5-6).
  if (cursor.has(2) && cursor.u16(0) == 0xff03) cursor.skip(2);
  if (!cursor.has(2)) return Outcome::too_short;
  const std::size_t size = (cursor.u8(0) & 1U) != 0 ? 1 : 2;
  const std::uint64_t protocol = big_endian(cursor.payload, 0, size);
  if (protocol == 0x21 || protocol == 0x57) return after(cursor, size, ip);
  if (protocol == 0x281 || protocol == 0x283) return after(cursor, size, mpls);
  return Outcome::not_ip;
}

}  // namespace msnip::layers
