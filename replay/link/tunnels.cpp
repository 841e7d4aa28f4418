// What carries frames or datagrams inside IP, as remote mirror sessions and overlays do.

#include <fmt/format.h>
#include <netinet/in.h>

#include <algorithm>

#include "replay/limits.hpp"
#include "replay/link/layers.hpp"

namespace msnip::layers {
namespace {

constexpr std::size_t udp_size = 8;
constexpr std::size_t overlay_size = 8;  ///< of VXLAN's header, and of Geneve's without options

void enter_tunnel(Cursor& cursor, Passage::Kind kind, std::optional<std::uint32_t> id) {
  if (++cursor.tunnels > capture_limits::tunnel_depth) {
    throw CaptureLimit(
        fmt::format("tunnels nested more than {} deep", capture_limits::tunnel_depth));
  }
  Passage passage{kind, id};
  // An overlay that floods to a group is one link among all its ends, and answers come by unicast.
  const bool overlay = kind == Passage::Kind::vxlan || kind == Passage::Kind::geneve;
  if (!overlay ||
      !(cursor.destination.is_multicast() || cursor.links->knows(cursor.place, passage))) {
    passage.ends = std::minmax(cursor.source, cursor.destination);
  }
  cursor.enter(passage);
  cursor.station = 0;
}

Next ip_in_ip(Cursor& cursor) {
  enter_tunnel(cursor, Passage::Kind::ip, {});
  return ip;
}

/// Types II and III, which begin alike.
Next erspan(Cursor& cursor) {
  if (!cursor.has(8)) return Outcome::too_short;
  const bool type_iii = cursor.u8(0) >> 4U == 2;
  const unsigned vlan = cursor.u16(0) & 0xfffU;
  enter_tunnel(cursor, Passage::Kind::erspan, cursor.u16(2) & 0x3ffU);

  std::size_t size = 8;
  unsigned frame_type = 0;
  if (type_iii) {
    if (!cursor.has(12)) return Outcome::too_short;
    frame_type = cursor.u8(10) >> 2U & 0x1fU;
    size = (cursor.u8(11) & 1U) != 0 ? 20 : 12;
  }
  if (!cursor.has(size)) return Outcome::too_short;
  cursor.skip(size);
  if (frame_type != 0) return frame_type == 2 ? Next(ip) : Outcome::not_ip;
  // A switch that strips the tag notes the VLAN in this header instead.
  if (vlan != 0 && !is_tagged(cursor)) cursor.enter({Passage::Kind::vlan, vlan});
  return ethernet;
}

/// In GRE, unlike in Ethernet, the next type comes before the metadata.
Next cisco_metadata(Cursor& cursor) {
  return cursor.has(2) ? after(cursor, 8, by_ether_type(cursor.u16(0))) : Outcome::too_short;
}

Next gre(Cursor& cursor) {
  constexpr std::uint16_t erspan_i_or_ii = 0x88be;
  constexpr std::uint16_t erspan_iii = 0x22eb;
  constexpr std::uint16_t metadata = 0x8909;
  if (!cursor.has(4)) return Outcome::too_short;
  const unsigned flags = cursor.u16(0);
  const std::uint16_t type = cursor.u16(2);
  const auto word_if = [flags](unsigned bit) -> std::size_t { return (flags & bit) != 0 ? 4 : 0; };
  if (word_if(0x4000) != 0) return Outcome::not_ip;  // source routing, dropped by RFC 2784
  const bool pptp = (flags & 7U) == 1;               // whose key differs from packet to packet
  const std::size_t key_offset = 4 + word_if(0x8000);
  const std::size_t key_size = word_if(0x2000);
  const std::size_t sequence_size = word_if(0x1000);
  const std::size_t size = key_offset + key_size + sequence_size + (pptp ? word_if(0x80) : 0);
  if (!cursor.has(size)) return Outcome::too_short;
  if (!cursor.has(size + 1) && cursor.missing == 0) return Outcome::not_ip;

  // Type I has no sequence number, and no header of its own.
  if (type == erspan_iii || (type == erspan_i_or_ii && sequence_size != 0)) {
    return after(cursor, size, erspan);
  }
  const bool type_i = type == erspan_i_or_ii;
  std::optional<std::uint32_t> key;
  if (key_size != 0 && !pptp) key = cursor.u32(key_offset);
  enter_tunnel(cursor, type_i ? Passage::Kind::erspan : Passage::Kind::gre, key);
  if (type == metadata) return after(cursor, size, cisco_metadata);
  return after(cursor, size, type_i ? ethernet : by_ether_type(type));
}

Next vxlan(Cursor& cursor) {
  if (!cursor.has(udp_size + overlay_size)) return Outcome::too_short;
  cursor.skip(udp_size);
  enter_tunnel(cursor, Passage::Kind::vxlan, cursor.u32(4) >> 8U);
  // The Generic Protocol Extension can name another payload than Ethernet.
  const std::uint8_t payload = (cursor.u8(0) & 0x04U) != 0 ? cursor.u8(3) : 3;
  if (payload == 1 || payload == 2) return after(cursor, overlay_size, ip);
  return payload == 3 ? after(cursor, overlay_size, ethernet) : Outcome::not_ip;
}

Next geneve(Cursor& cursor) {
  if (!cursor.has(udp_size + overlay_size)) return Outcome::too_short;
  cursor.skip(udp_size);
  enter_tunnel(cursor, Passage::Kind::geneve, cursor.u32(4) >> 8U);
  const std::size_t options_size = std::size_t{4} * (cursor.u8(0) & 0x3fU);
  return after(cursor, overlay_size + options_size, by_ether_type(cursor.u16(2)));
}

/// What a TZSP header says that it carries.
Next tzsp_payload(std::uint64_t encapsulation) {
  // clang-format off
  switch (encapsulation) {
    case 1: return ethernet;
    case 18: return ieee802_11;
    case 119: case 127: return by_link_type(119);  // Prism's and AVS's headers
    default: return Outcome::not_ip;
  }
  // clang-format on
}

/// MikroTik's routers, among others, stream their captures in it.
Next tzsp(Cursor& cursor) {
  constexpr std::uint8_t padding = 0;
  constexpr std::uint8_t end = 1;
  if (!cursor.has(udp_size + 4)) return Outcome::too_short;
  enter_tunnel(cursor, Passage::Kind::tzsp, {});
  std::size_t at = udp_size + 4;
  while (cursor.has(at + 2) && cursor.u8(at) != end) {
    at += cursor.u8(at) == padding ? 1U : 2U + cursor.u8(at + 1);
  }
  return after(cursor, at + 1, tzsp_payload(cursor.u16(udp_size + 2)));
}

/// Of version 1, with a packet that was received or is to be sent.
bool may_be_tzsp(Bytes udp) {
  if (udp.size() < udp_size + 4) return true;
  return udp[udp_size] == 1 && udp[udp_size + 1] <= 1 &&
         tzsp_payload(big_endian(udp, udp_size + 2, 2)).layer != nullptr;
}

/// Anyone may use a tunnel's port, so as much of the header as was captured must agree.
Next::Layer tunnel_in_udp(const Datagram& datagram) {
  const Bytes udp = datagram.payload;
  if (udp.size() < 4) return nullptr;
  const std::uint64_t port = big_endian(udp, 2, 2);
  const bool vxlan_port = port == 4789 || port == 4790 || port == 8472;
  if (!vxlan_port && port != 6081 && port != 37008) return nullptr;
  if (udp.size() + datagram.missing <= udp_size + overlay_size) return nullptr;
  if (port == 37008) return may_be_tzsp(udp) ? tzsp : nullptr;
  if (udp.size() < udp_size + overlay_size) return vxlan_port ? vxlan : geneve;
  if (vxlan_port) return (udp[udp_size] & 0x08U) != 0 ? vxlan : nullptr;
  const auto type = static_cast<std::uint16_t>(big_endian(udp, udp_size + 2, 2));
  return udp[udp_size] >> 6U == 0 && by_ether_type(type).layer != nullptr ? geneve : nullptr;
}

}  // namespace

Next::Layer tunnel_in(const Datagram& datagram) {
  if (datagram.protocol == ip_protocol::udp) return tunnel_in_udp(datagram);
  if (datagram.protocol == IPPROTO_GRE) return gre;
  const bool nested = datagram.protocol == IPPROTO_IPIP || datagram.protocol == IPPROTO_IPV6;
  return nested ? ip_in_ip : nullptr;
}

}  // namespace msnip::layers
