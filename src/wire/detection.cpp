#include "msnip/wire/detection.hpp"

#include "src/wire/groups.hpp"

namespace msnip {
namespace {

Revisions dwr_layout_of(const Dwr& dwr) {
  if (dwr.format == DwrFormat::udp) return revisions::dwr_over_udp;
  const bool first_is_group = !dwr.items.empty() && dwr.items.begin()->group;
  if (dwr.type == DwrType::query || (dwr.format == DwrFormat::dwr_01 && first_is_group)) {
    return dwr.format == DwrFormat::dwr_00 ? Revision::dwr_00 : Revision::dwr_01;
  }
  return revisions::dwr - revisions::dwr_over_udp;
}

Revisions hinted_by(const Advertisement& advertisement) {
  Revisions hint = revisions::msnip;
  for (const DiscoveryOption& option : advertisement.options) {
    using enum DiscoveryOption::Kind;
    if (option.kind != operation && option.kind != ssm_range) continue;
    // Only magma-06 is recent enough to put its options in RFC 4286's messages.
    const bool rfc = advertisement.format == DiscoveryFormat::rfc4286;
    hint = hint & (rfc ? revisions::rfc4286 : revisions::discovery);
    if (!option.fixed_ranges.empty()) return revisions::fixed_range_option;
    for (const CompactRange& range : option.compact_ranges) {
      const bool shorter_than_fixed = range.mask_length <= 24;
      if (shorter_than_fixed) hint = hint - revisions::fixed_range_option;
    }
  }
  return hint;
}

/// What a message suggests of the MSNIP revision, beyond its layout.
Revisions hinted_by(const Datagram& datagram, const Decoded& message) {
  if (const auto* advertisement = message.as<Advertisement>()) return hinted_by(*advertisement);
  if (const auto* advertisement = message.as<NdAdvertisement>()) {
    for (const NdOption& option : advertisement->options) {
      if (!option.operation) continue;
      return option.length == 0 ? revisions::empty_nd_option
                                : revisions::holdtime_layout - revisions::empty_nd_option;
    }
  }
  const bool to_routers = datagram.destination == groups::filter_routers(Family::ipv4);
  return message.as<RangeMap>() != nullptr && to_routers ? revisions::map_to_routers
                                                         : revisions::msnip;
}

/// The first of the two sets that is not empty.
Revisions first_of(Revisions preferred, Revisions fallback) {
  return preferred.empty() ? fallback : preferred;
}

}  // namespace

Revisions layout_of(const Datagram& datagram, const Decoded& message) {
  if (const auto* dwr = message.as<Dwr>()) return dwr_layout_of(*dwr);
  if (datagram.source.family() == Family::ipv6) return revisions::holdtime_layout;
  if (const auto* report = message.as<Report>()) {
    return report->holdtime ? revisions::holdtime_layout : revisions::genid_layout;
  }
  if (const auto* his = message.as<His>()) {
    return !his->genid && message.trailing.empty() ? revisions::holdtime_layout : revisions::msnip;
  }
  return message.as<RangeMap>() != nullptr ? revisions::range_map : revisions::msnip;
}

[[gnu::flatten]] void Detection::learn(const Datagram& datagram, const Decoded& message) {
  if (!message.intact()) return;
  const Revisions layout = layout_of(datagram, message);
  const Revisions other_protocol =
      layout.within(revisions::dwr) ? revisions::msnip : revisions::dwr;
  const Revisions hint = hinted_by(datagram, message) | revisions::dwr;
  if ((by_layout_ - (layout | other_protocol)).empty() && (by_hints_ - hint).empty()) return;
  by_layout_ = by_layout_ & (layout | other_protocol);
  by_hints_ = by_hints_ & hint;

  fitting_ = {};
  for (const Revisions protocol : {revisions::msnip, revisions::dwr}) {
    const Revisions allowed = allowed_ & protocol;
    const Revisions fit = allowed & by_layout_;
    fitting_ = fitting_ | first_of(first_of(fit & by_hints_, fit), allowed);
  }
}

}  // namespace msnip
