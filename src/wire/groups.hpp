#pragma once

// The well-known addresses that messages are sent to.

#include "msnip/wire/address.hpp"

namespace msnip::groups {

constexpr Address local(Family family, std::uint32_t ipv4, std::uint64_t ipv6) {
  return family == Family::ipv4 ? Address::v4(0xe0000000 | ipv4)
                                : Address::v6(0xff02ULL << 48U, ipv6);
}

constexpr Address all_systems(Family family) { return local(family, 1, 1); }
constexpr Address all_routers(Family family) { return local(family, 2, 2); }
constexpr Address pim_routers(Family family) { return local(family, 13, 0x0d); }
/// All IGMPv3 or MLDv2 routers.
constexpr Address filter_routers(Family family) { return local(family, 22, 0x16); }
constexpr Address all_snoopers(Family family) { return local(family, 106, 0x6a); }

inline constexpr Address dwr_queries = Address::v4(0xe000fffe);
inline constexpr Address dwr_reports = Address::v4(0xe000fffd);

/// 224.0.0.0/24, which is never routed.
inline constexpr Prefix local_control = *Prefix::make(Address::v4(0xe0000000), 24);

}  // namespace msnip::groups
