// IPv4 and IPv6, with their options and extension headers.

#include <netinet/in.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "msnip/wire/codec.hpp"
#include "replay/link/layers.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/known.hpp"

namespace msnip::layers {
namespace {

bool ipv4_router_alert(Bytes options) {
  std::size_t at = 0;
  while (at + 4 <= options.size() && options[at] != IPOPT_END) {
    if (options[at] == IPOPT_RA) return true;
    const bool single = options[at] == IPOPT_NOP;
    if (!single && options[at + 1] < 2) break;
    at += single ? 1U : options[at + 1];
  }
  return false;
}

bool ipv6_router_alert(Bytes options) {
  std::size_t at = 0;
  while (at + 4 <= options.size()) {
    if (options[at] == IP6OPT_ROUTER_ALERT) return true;
    at += options[at] == IP6OPT_PAD1 ? 1U : 2U + options[at + 1];
  }
  return false;
}

/// A datagram that the network card has yet to segment may give its length as zero.
std::size_t length_or_rest(const Cursor& cursor, std::size_t length) {
  const bool never_segmented = is_control(cursor.protocol);
  return length != 0 || never_segmented ? length : cursor.payload.size() + cursor.missing;
}

Next fragment_or_payload(Cursor& cursor, const FragmentHeader& header) {
  if (header.offset == 0 && !header.more) return ip_payload(cursor);
  cursor.fragment = header;
  return Outcome::fragment;
}

Next ipv4(Cursor& cursor) {
  constexpr std::size_t fixed_size = 20;
  if (!cursor.has(fixed_size)) return Outcome::too_short;
  cursor.traffic_class = cursor.u8(1);
  cursor.identification = cursor.u16(4);
  cursor.hop_limit = cursor.u8(8);
  cursor.protocol = cursor.u8(9);
  cursor.source = address_at(cursor.payload, 12, Family::ipv4);
  cursor.destination = address_at(cursor.payload, 16, Family::ipv4);

  const std::size_t size = std::size_t{4} * (cursor.u8(0) & 0x0fU);
  const std::size_t total = length_or_rest(cursor, cursor.u16(2));
  if (size < fixed_size || total < size) return Outcome::malformed;
  if (!cursor.has(size)) return Outcome::too_short;
  cursor.router_alert = ipv4_router_alert(cursor.payload.subspan(fixed_size, size - fixed_size));

  const unsigned place = cursor.u16(6);
  const FragmentHeader header{cursor.u16(4), static_cast<std::uint16_t>((place & IP_OFFMASK) * 8),
                              (place & IP_MF) != 0};
  cursor.skip(size);
  cursor.trim(total - size);
  return fragment_or_payload(cursor, header);
}

/// Of the extension headers that count in units of 8 bytes, or 8 if even that is cut off.
std::size_t extension_size(const Cursor& cursor) {
  return cursor.has(2) ? std::size_t{8} * (cursor.u8(1) + 1U) : 8;
}

Next skip_extension(Cursor& cursor, std::size_t size) {
  if (!cursor.has(size)) return Outcome::too_short;
  cursor.protocol = cursor.u8(0);
  return after(cursor, size, ip_payload);
}

Next ipv6(Cursor& cursor) {
  constexpr std::size_t fixed_size = 40;
  if (!cursor.has(fixed_size)) return Outcome::too_short;
  cursor.traffic_class = static_cast<std::uint8_t>(cursor.u16(0) >> 4U);
  cursor.identification = 0;
  cursor.protocol = cursor.u8(6);
  cursor.hop_limit = cursor.u8(7);
  cursor.source = address_at(cursor.payload, 8, Family::ipv6);
  cursor.destination = address_at(cursor.payload, 24, Family::ipv6);
  const std::size_t length = cursor.u16(4);
  cursor.skip(fixed_size);
  cursor.trim(length_or_rest(cursor, length));
  if (cursor.protocol != IPPROTO_HOPOPTS) return ip_payload;

  // Routers look for Router Alert only here, in the first extension header.
  const std::size_t size = extension_size(cursor);
  cursor.router_alert = cursor.has(size) && ipv6_router_alert(cursor.payload.subspan(2, size - 2));
  return skip_extension(cursor, size);
}

/// While segments are left, the destination that the checksum covers is in this header.
Next routing_header(Cursor& cursor) {
  constexpr std::uint8_t mobility = 2;
  constexpr std::uint8_t segment_routing = 4;
  const std::size_t size = extension_size(cursor);
  if (cursor.has(size) && size >= 24 && cursor.u8(3) != 0) {
    const std::uint8_t type = cursor.u8(2);
    if (type == IPV6_RTHDR_TYPE_0 || type == mobility || type == segment_routing) {
      const std::size_t last = type == segment_routing ? 8 : size - 16;
      cursor.destination = address_at(cursor.payload, last, Family::ipv6);
    }
  }
  return skip_extension(cursor, size);
}

Next fragment_header(Cursor& cursor) {
  if (!cursor.has(8)) return Outcome::too_short;
  cursor.protocol = cursor.u8(0);
  const unsigned place = cursor.u16(2);
  const FragmentHeader header{cursor.u32(4), static_cast<std::uint16_t>(place & ~7U),
                              (place & 1U) != 0};
  cursor.skip(8);
  return fragment_or_payload(cursor, header);
}

Next authentication_header(Cursor& cursor) {
  if (!cursor.has(2)) return Outcome::too_short;
  cursor.authenticated = true;
  return skip_extension(cursor, std::size_t{4} * (cursor.u8(1) + 2U));
}

Next options_header(Cursor& cursor) { return skip_extension(cursor, extension_size(cursor)); }

Next::Layer extension_in(const Envelope& envelope) {
  if (envelope.protocol == IPPROTO_AH) return authentication_header;
  if (envelope.source.family() == Family::ipv4) return nullptr;
  if (envelope.protocol == IPPROTO_ROUTING) return routing_header;
  if (envelope.protocol == IPPROTO_FRAGMENT) return fragment_header;
  const bool options = envelope.protocol == IPPROTO_HOPOPTS || envelope.protocol == IPPROTO_DSTOPTS;
  return options ? options_header : nullptr;
}

}  // namespace

Next ip(Cursor& cursor) {
  if (!cursor.has(1)) return Outcome::too_short;
  cursor.router_alert = false;
  cursor.authenticated = false;
  const unsigned version = cursor.u8(0) >> 4U;
  if (version == 4) return ipv4(cursor);
  return version == 6 ? ipv6(cursor) : Outcome::malformed;
}

Next ip_payload(Cursor& cursor) {
  if (const Next::Layer extension = extension_in(cursor)) return extension;
  if (const Next::Layer tunnel = tunnel_in(cursor)) return tunnel;
  // Without the message's type, or UDP's ports, nobody can tell what it was.
  const bool anonymous = !cursor.has(cursor.protocol == ip_protocol::udp ? 4 : 1);
  if (anonymous && cursor.missing > 0 && may_hide_signalling(cursor)) return Outcome::too_short;
  return Outcome::datagram;
}

bool may_hide_signalling(const Datagram& start) {
  constexpr std::uint8_t echo_reply = 129;  // errors and echoes are the ICMPv6 types up to here
  if (start.protocol == ip_protocol::igmp) return true;
  if (start.protocol == ip_protocol::icmpv6) {
    return start.payload.empty() || start.payload.front() > echo_reply;
  }
  return start.destination == groups::dwr_queries || start.destination == groups::dwr_reports ||
         extension_in(start) != nullptr || tunnel_in(start) != nullptr ||
         classify(start) != Protocol::other;
}

}  // namespace msnip::layers
