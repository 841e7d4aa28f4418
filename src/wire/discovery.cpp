#include "src/wire/discovery_layout.hpp"

namespace msnip {
namespace {

/// Whether `value` is wholly made of multicast ranges in the encoding R.
template <class R>
bool reads_as(Bytes value) {
  wire::Reader reader(value, {});
  while (!reader.unread().empty()) {
    R range;
    wire::layout(reader, range);
    if (reader.fault() || !range.prefix.is_multicast()) return false;
  }
  return true;
}

}  // namespace

bool wire::has_fixed_ranges(Bytes value, const detail::ItemContext& context) {
  const Revisions allowed = context.allowed & revisions::msnip;
  if (allowed.within(revisions::fixed_range_option)) return true;
  if (!allowed.overlaps(revisions::fixed_range_option)) return false;
  if (reads_as<CompactRange>(value)) return false;
  // A faulty range shows its encoding by the zero byte that ends a full prefix.
  return reads_as<FixedRange>(value) || (value.size() % 5 == 0 && value.back() == 0);
}

bool DiscoveryOption::operator==(const DiscoveryOption& other) const {
  return kind == other.kind && type == other.type && length == other.length &&
         number == other.number && compact_ranges == other.compact_ranges &&
         fixed_ranges == other.fixed_ranges && std::ranges::equal(data, other.data) &&
         std::ranges::equal(padding, other.padding);
}

bool NdOption::operator==(const NdOption& other) const {
  return operation == other.operation && type == other.type && length == other.length &&
         std::ranges::equal(data, other.data);
}

}  // namespace msnip
