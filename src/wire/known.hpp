#pragma once

// The values that MSNIP knows, of fields that can hold any.

#include "msnip/wire/datagram.hpp"
#include "msnip/wire/evidence.hpp"
#include "msnip/wire/msnip.hpp"

namespace msnip {

constexpr bool is_known(RecordType type) {
  return type == RecordType::transmit || type == RecordType::hold;
}

/// Whether a host acts on a record.
constexpr bool is_usable(const Record& record) {
  return is_known(record.type) && record.group.is_multicast();
}

constexpr bool is_known(FilterType type) {
  return type >= FilterType::is_include && type <= FilterType::block;
}

/// The Type of Service of every IGMPv3 message (RFC 3376, 4).
inline constexpr std::uint8_t internetwork_control = 0xc0;

/// The IP protocol that carries MSNIP, router discovery and group membership.
constexpr std::uint8_t control_protocol(Family family) {
  return family == Family::ipv4 ? ip_protocol::igmp : ip_protocol::icmpv6;
}

/// Whether it is that protocol of either family.
constexpr bool is_control(std::uint8_t protocol) {
  return protocol == control_protocol(Family::ipv4) || protocol == control_protocol(Family::ipv6);
}

}  // namespace msnip
