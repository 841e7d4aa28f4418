#include "src/model/offer.hpp"

#include "src/model/protocol_constants.hpp"

namespace msnip {
namespace {

void set_range(Offer& offer, const auto& ranges) {
  std::vector<Prefix> prefixes;
  for (const Range& range : ranges) {
    if (const auto prefix = multicast_prefix(range)) prefixes.push_back(*prefix);
  }
  offer.flawed = prefixes.size() != ranges.size();
  offer.range = GroupRange(std::move(prefixes));
}

Offer offer_in(const Advertisement& advertisement) {
  Offer offer{.lifetime = mrd::dead_interval(std::chrono::seconds(advertisement.interval))};
  for (const DiscoveryOption& option : advertisement.options) {
    if (option.kind == DiscoveryOption::Kind::operation) offer.msnip = true;
    if (option.kind != DiscoveryOption::Kind::ssm_range) continue;
    // Of several, the last counts (mrdssm-03, 3).
    if (option.fixed_ranges.empty()) {
      set_range(offer, option.compact_ranges);
    } else {
      set_range(offer, option.fixed_ranges);
    }
    offer.flawed = offer.flawed || !option.data.empty();
  }
  return offer;
}

Offer offer_in(const NdAdvertisement& advertisement) {
  // A lifetime of zero only says that the router is no default router.
  Offer offer{.range = GroupRange::ssm(Family::ipv6),
              .lifetime = advertisement.lifetime == 0
                              ? nd::default_lifetime
                              : std::chrono::seconds(advertisement.lifetime)};
  for (const NdOption& option : advertisement.options)
    offer.msnip = offer.msnip || option.operation;
  return offer;
}

}  // namespace

std::optional<Offer> offer_in(const Message& message, Family family) {
  if (const auto* advertisement = message.as<NdAdvertisement>()) return offer_in(*advertisement);
  if (family != Family::ipv4) return std::nullopt;
  if (const auto* advertisement = message.as<Advertisement>()) return offer_in(*advertisement);
  if (const auto* map = message.as<RangeMap>()) {
    Offer offer{.msnip = true, .lifetime = std::chrono::seconds(map->holdtime)};
    set_range(offer, map->ranges);
    return offer;
  }
  return std::nullopt;
}

std::optional<Prefix> multicast_prefix(const Range& range) {
  const auto prefix = Prefix::make(range.prefix, range.mask_length);
  return prefix && prefix->is_multicast() ? prefix : std::nullopt;
}

}  // namespace msnip
