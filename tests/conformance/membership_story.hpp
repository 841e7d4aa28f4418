#pragma once

// Correct IGMP and MLD conversations, and the messages to spoil them with.

#include "tests/conformance/timeline.hpp"

namespace msnip::timeline::lan {

inline const Address router = ip("192.0.2.1");
inline const Address rival = ip("192.0.2.2");
inline const Address alice = ip("192.0.2.11");
inline const Address bob = ip("192.0.2.12");
inline const Address group = ip("233.252.0.1");
inline const Address channel = ip("232.0.2.1");
inline const Address source = ip("198.51.100.1");

/// An IGMPv3 or MLDv2 Query that states 20 s and RV 2. A General Query gives 10 s to answer, and
/// any other 1 s.
struct Ask {
  Address from = router;
  Address group = from.masked(0);
  std::vector<Address> sources;
  MembershipVersion version = MembershipVersion::igmpv3;
  std::uint8_t interval = 20;
};
Outgoing ask(const Ask& query = {});
Outgoing record(const Address& from, FilterType type, const Address& of = group,
                const std::vector<Address>& sources = {});
Outgoing older(const Address& from, GroupMessage::Kind kind = GroupMessage::Kind::report,
               const Address& of = group);

/// No frames yet, and settings that judge IGMP and MLD.
Timeline empty();
/// Removes the frames of one sender.
void silence(Timeline& t, const Address& sender, Duration first, Duration end = Duration::max());

// In each, General Queries come every 20 s from 0 s to 240 s.

/// Alice joins at 35 s, answers, and leaves at 215 s. Bob has the channel from 55 s to 195 s.
Timeline igmpv3();
/// Alice joins at 35 s and leaves at 215 s. Bob joins at 75 s, and they answer in turns until he
/// falls silent at 120 s.
Timeline igmpv2();
/// The rival queries until the router starts at 45 s, and again after that stops at 145 s.
Timeline election();
/// fe80::11 comes up at 35 s, and reports from no address at first.
Timeline mldv2();

}  // namespace msnip::timeline::lan
