#pragma once

// Neighbor Discovery's Router Solicitation (RFC 4861, 4.1). Nothing in it concerns MSNIP, so the
// codec does not know it.

#include "msnip/wire/datagram.hpp"

namespace msnip {

Outgoing router_solicitation(const Address& source);
bool is_router_solicitation(const Datagram& datagram);

}  // namespace msnip
