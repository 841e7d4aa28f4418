#pragma once

// Correct conversations, and the messages to change them with. Each lasts 600 s. The router is
// there from 0 s; the host starts at 130 s and solicits at 131 s, 191 s and so on. The first group
// has a receiver throughout, and the second from 200 s to 290 s.

#include "tests/conformance/timeline.hpp"

namespace msnip::timeline {

inline constexpr Duration the_end = 600s;
inline constexpr Address router = Address::v4(0xc0000201);        // 192.0.2.1
inline constexpr Address other_router = Address::v4(0xc0000202);  // 192.0.2.2
inline constexpr Address host = Address::v4(0xc000020a);          // 192.0.2.10
inline constexpr Address group_1 = Address::v4(0xe8010001);       // 232.1.0.1
inline constexpr Address group_2 = Address::v4(0xe8010002);       // 232.1.0.2

Timeline magma();
/// The router is fe80::1 and the host 2001:db8::a.
Timeline magma_ipv6();
Timeline idmr();

Outgoing his(std::uint16_t holdtime = 121, std::optional<std::uint16_t> genid = {},
             const Address& from = host);
Outgoing report(std::optional<std::uint16_t> holdtime, const std::vector<Record>& records,
                const Address& from = router, const Address& to = host);
Record transmit(const Address& group);
Record hold(const Address& group);

struct Advertised {
  Address from = router;
  bool operation = true;
  std::vector<std::string_view> ranges = {"232/8"};  ///< one SSM Range option for each
  std::uint8_t interval = 20;
};
Outgoing advertisement(const Advertised& advertised = {});
Outgoing nd_advertisement(bool operation, const Address& from = ip("fe80::1"));
Outgoing range_map(std::uint32_t holdtime = 121, std::string_view range = "232/8",
                   const Address& from = router);
Outgoing query(const Address& from = router);
/// A receiver's record for the host and a group.
Outgoing membership(FilterType type, const Address& group,
                    const std::vector<Address>& sources = {host});
Outgoing data(const Address& group, const Address& from = host);

/// Replaces the datagram's bytes, given with a zero checksum, and fills that in.
void rewrite(Outgoing& datagram, std::string_view hex_digits);

}  // namespace msnip::timeline
