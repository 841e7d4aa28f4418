#include "msnip/wire/evidence.hpp"

#include <algorithm>

#include "msnip/wire/codec.hpp"
#include "src/wire/big_endian.hpp"
#include "src/wire/time_codes.hpp"

namespace msnip {
namespace {

/// The first option of this type that holds exactly an N.
template <class N>
std::optional<N> hello_option(const PimHello& hello, std::uint16_t type) {
  for (const PimOption& option : hello.options) {
    if (option.type == type && option.data.size() == sizeof(N)) {
      return static_cast<N>(big_endian(option.data, 0, sizeof(N)));
    }
  }
  return std::nullopt;
}

}  // namespace

std::string_view name(MembershipVersion version, Family family) {
  using enum MembershipVersion;
  if (family == Family::ipv6) return version == mldv2 ? "MLDv2" : "MLDv1";
  if (version == igmpv1) return "IGMPv1";
  return version == igmpv2 ? "IGMPv2" : "IGMPv3";
}

std::optional<MembershipVersion> membership_version(const Decoded& message, Family family) {
  using enum MembershipVersion;
  if (message.as<FilterReport>() != nullptr) return igmpv3;
  if (const auto* older = message.as<GroupMessage>()) {
    return older->kind == GroupMessage::Kind::igmpv1_report ? igmpv1 : igmpv2;
  }
  const auto* query = message.as<MembershipQuery>();
  if (query == nullptr) return std::nullopt;
  if (query->filters) return igmpv3;
  if (message.fault || !message.trailing.empty()) return std::nullopt;
  return family == Family::ipv4 && query->max_response_code == 0 ? igmpv1 : igmpv2;
}

Duration MembershipQuery::max_response(Family family) const {
  if (family == Family::ipv4 && !filters && max_response_code == 0) return std::chrono::seconds(10);
  return response_time_code(family, filters).time(max_response_code);
}

Duration MembershipQuery::interval() const { return query_interval_code.time(interval_code); }

std::optional<std::uint32_t> PimHello::generation_id() const {
  return hello_option<std::uint32_t>(*this, PimOption::generation_id);
}

std::optional<std::uint16_t> PimHello::holdtime() const {
  return hello_option<std::uint16_t>(*this, PimOption::holdtime);
}

std::optional<LanPruneDelay> PimHello::lan_prune_delay() const {
  const auto word = hello_option<std::uint32_t>(*this, PimOption::lan_prune_delay);
  if (!word) return std::nullopt;
  return LanPruneDelay{std::chrono::milliseconds((*word >> 16U) & 0x7fffU),
                       std::chrono::milliseconds(*word & 0xffffU)};
}

bool FilterRecord::operator==(const FilterRecord& other) const {
  return type == other.type && group == other.group && sources == other.sources &&
         count == other.count && std::ranges::equal(auxiliary, other.auxiliary);
}

bool PimAttribute::operator==(const PimAttribute& other) const {
  return type == other.type && length == other.length && std::ranges::equal(data, other.data);
}

bool PimOption::operator==(const PimOption& other) const {
  return type == other.type && length == other.length && std::ranges::equal(data, other.data);
}

}  // namespace msnip
