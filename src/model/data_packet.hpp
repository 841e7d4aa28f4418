#pragma once

#include "msnip/wire/datagram.hpp"

namespace msnip {

/// Test traffic: a UDP datagram that holds only its sequence number.
Outgoing data_packet(const Address& source, const Address& group, std::uint32_t sequence);

/// Rewrites the checksum of an IGMP, ICMPv6 or UDP datagram whose bytes were changed or made by
/// hand. One that is too short to have a checksum is left alone.
void seal(Outgoing& datagram);

/// The same IGMP or ICMPv6 message with at least 8 bytes, since snooping switches drop shorter
/// ones.
Outgoing padded(Outgoing datagram);

/// The same IGMP or ICMPv6 message, made invalid.
Outgoing with_bad_checksum(Outgoing datagram);
Outgoing without_router_alert(Outgoing datagram);

}  // namespace msnip
