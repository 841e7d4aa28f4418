#pragma once

#include <optional>

#include "msnip/model/group_range.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip {

/// What a router's Advertisement, ND Advertisement or Range Map tells a host.
struct Offer {
  bool msnip = false;
  /// Nothing if the message names no range. Prefixes that are not valid are left out.
  std::optional<GroupRange> range;
  bool flawed = false;  ///< whether part of the range was left out
  Duration lifetime{};
};

/// Nothing for other messages, and for IPv6 router discovery, which has no place for MSNIP.
std::optional<Offer> offer_in(const Message& message, Family family);

/// Nothing unless the range is a block of multicast addresses.
std::optional<Prefix> multicast_prefix(const Range& range);

}  // namespace msnip
