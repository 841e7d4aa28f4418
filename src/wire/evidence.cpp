#include "msnip/wire/evidence.hpp"

#include <algorithm>

#include "src/wire/big_endian.hpp"

namespace msnip {
namespace {

/// The floating-point codes of RFC 3376, 4.1.1 and RFC 3810, 5.1.3.
unsigned expand_code(unsigned code, unsigned mantissa_bits) {
  if (code < 8U << mantissa_bits) return code;
  const unsigned hidden_bit = 1U << mantissa_bits;
  return ((code & (hidden_bit - 1)) | hidden_bit) << (((code >> mantissa_bits) & 7U) + 3);
}

}  // namespace

Duration MembershipQuery::max_response(Family family) const {
  const bool ipv4 = family == Family::ipv4;
  const unsigned units =
      filters ? expand_code(max_response_code, ipv4 ? 4 : 12) : max_response_code;
  return std::chrono::milliseconds(ipv4 ? 100 : 1) * units;
}

Duration MembershipQuery::interval() const {
  return std::chrono::seconds(expand_code(interval_code, 4));
}

std::optional<std::uint32_t> PimHello::generation_id() const {
  for (const PimOption& option : options) {
    if (option.type == PimOption::generation_id && option.data.size() == 4) {
      return static_cast<std::uint32_t>(big_endian(option.data, 0, 4));
    }
  }
  return std::nullopt;
}

bool FilterRecord::operator==(const FilterRecord& other) const {
  return type == other.type && group == other.group && sources == other.sources &&
         count == other.count && std::ranges::equal(auxiliary, other.auxiliary);
}

bool PimOption::operator==(const PimOption& other) const {
  return type == other.type && length == other.length && std::ranges::equal(data, other.data);
}

}  // namespace msnip
