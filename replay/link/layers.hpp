#pragma once

// A frame is peeled one header at a time. Each function here takes its header off the front of the
// cursor, and says what comes next.

#include <cstdint>

#include "replay/link/link_table.hpp"
#include "src/wire/big_endian.hpp"

namespace msnip::layers {

/// Where a fragment belongs in its datagram.
struct FragmentHeader {
  std::uint32_t identification = 0;
  std::uint16_t offset = 0;
  bool more = false;
};

/// What tells an 802.11 frame from its copies.
struct AirHeader {
  std::uint16_t sequence = 0;
  bool retry = false;
  bool from_access_point = false;
};

/// A packet in the making. Its payload is whatever has not been peeled yet.
struct Cursor : Packet {
  Cursor(LinkTable& table, Place interface) : links(&table), place(interface) {}

  LinkTable* links;
  Place place;
  unsigned headers = 0;
  unsigned tunnels = 0;
  FragmentHeader fragment;
  std::optional<AirHeader> air;

  [[nodiscard]] bool has(std::size_t size) const { return payload.size() >= size; }

  // The caller checks with has() that the bytes are there.
  [[nodiscard]] std::uint8_t u8(std::size_t at) const { return payload[at]; }
  [[nodiscard]] std::uint16_t u16(std::size_t at) const {
    return static_cast<std::uint16_t>(big_endian(payload, at, 2));
  }
  [[nodiscard]] std::uint32_t u32(std::size_t at) const {
    return static_cast<std::uint32_t>(big_endian(payload, at, 4));
  }
  [[nodiscard]] std::uint16_t little16(std::size_t at) const { return __builtin_bswap16(u16(at)); }
  [[nodiscard]] std::uint32_t little32(std::size_t at) const { return __builtin_bswap32(u32(at)); }
  [[nodiscard]] std::uint64_t mac(std::size_t at) const {
    return std::uint64_t{u16(at)} << 32U | u32(at + 2);
  }
  void skip(std::size_t size) { payload = payload.subspan(size); }

  /// Takes a length field's word for how much is left, which sheds padding and FCS.
  void trim(std::size_t size) {
    if (has(size)) payload = payload.first(size);
    missing = size - payload.size();
  }
  void enter(const Passage& passage) { place = links->inside(place, passage); }
};

enum class Outcome : std::uint8_t {
  datagram,
  fragment,
  aggregate,  ///< 802.11 A-MSDU subframes; see next_subframe()
  not_ip,
  unknown_link_type,
  unknown_ether_type,  ///< such as ARP's
  unknown_llc,         ///< such as STP's
  too_short,           ///< it ends inside a header
  malformed,           ///< a header contradicts itself
  corrupt,             ///< its FCS is wrong
  encrypted,           ///< by 802.11 or MACsec
};

/// Either the next header to peel, or the end of peeling.
struct Next {
  using Layer = Next (*)(Cursor&);

  Next(Layer following) : layer(following) {}
  Next(Outcome end, std::uint16_t unknown = 0) : outcome(end), number(unknown) {}

  Layer layer = nullptr;
  Outcome outcome = Outcome::datagram;
  std::uint16_t number = 0;  ///< of an unknown link type or EtherType
};

/// Skips a header of `size` bytes, if it is all there, and goes on to `next`.
inline Next after(Cursor& cursor, std::size_t size, Next next) {
  if (!cursor.has(size)) return Outcome::too_short;
  cursor.skip(size);
  return next;
}

// capture_headers.cpp
Next by_link_type(std::uint32_t link_type);

// ethernet.cpp
Next by_ether_type(std::uint16_t type);
/// Where Ethernet has its type, IEEE 802.3 has a length, and then LLC.
Next by_type_or_length(std::uint16_t type);
Next ethernet(Cursor& cursor);
Next llc(Cursor& cursor);
Next mpls(Cursor& cursor);
Next pppoe(Cursor& cursor);
Next ppp(Cursor& cursor);
/// Whether the Ethernet frame at the cursor has a VLAN tag.
bool is_tagged(const Cursor& cursor);

// switch_tags.cpp
Next broadcom(Cursor& cursor);
Next broadcom_in_front(Cursor& cursor);
Next marvell(Cursor& cursor);
Next marvell_with_type(Cursor& cursor);
/// The rest of that, once its EtherType has been taken off.
Next marvell_behind_type(Cursor& cursor);

// wireless.cpp
Next radiotap(Cursor& cursor);
Next ieee802_11(Cursor& cursor);
/// Takes one subframe off an aggregate. What it gives begins with LLC.
std::optional<Cursor> next_subframe(Cursor& aggregate);

// ip.cpp
Next ip(Cursor& cursor);
/// What follows the IP header or the Fragment header: extension headers, then the payload.
Next ip_payload(Cursor& cursor);
/// Whether the datagram that begins like this could be signalling, or have some inside it.
bool may_hide_signalling(const Datagram& start);

// tunnels.cpp
/// The tunnel header that a datagram's payload begins with, or null.
Next::Layer tunnel_in(const Datagram& datagram);

}  // namespace msnip::layers
