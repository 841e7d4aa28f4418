#pragma once

#include <optional>
#include <vector>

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

/// A range's prefixes, as a Range or a type derived from it.
template <class R>
std::vector<R> on_the_wire(const GroupRange& range) {
  std::vector<R> ranges;
  for (const Prefix& block : range.prefixes()) {
    ranges.push_back(R{Range{block.address(), block.length()}});
  }
  return ranges;
}

/// Nothing unless the range is a block of multicast addresses.
std::optional<Prefix> multicast_prefix(const Range& range);

}  // namespace msnip
