#include "msnip/model/group_range.hpp"

#include <algorithm>

#include "src/wire/groups.hpp"

namespace msnip {
namespace {

/// The prefix one bit shorter. It must not be of length zero.
Prefix parent(const Prefix& prefix) {
  return Prefix::make(prefix.address(), prefix.length() - 1U).value_or(prefix);
}

[[gnu::noinline]] bool any_contains(std::span<const Prefix> sorted, const Address& group) {
  const auto after = std::ranges::upper_bound(sorted, group, {}, &Prefix::address);
  return after != sorted.begin() && std::prev(after)->contains(group);
}

std::vector<Prefix> ipv6_ssm_prefixes() {
  std::vector<Prefix> prefixes;
  for (std::uint64_t scope = 0; scope < 16; ++scope) {
    if (const auto prefix = Prefix::make(Address::v6((0xff30 | scope) << 48U, 0), 32)) {
      prefixes.push_back(*prefix);
    }
  }
  return prefixes;
}

}  // namespace

GroupRange::GroupRange(std::vector<Prefix> prefixes) {
  std::ranges::sort(prefixes);
  for (Prefix next : prefixes) {
    if (!prefixes_.empty() && prefixes_.back().contains(next)) continue;
    while (!prefixes_.empty() && next.length() > 0 && prefixes_.back().length() == next.length() &&
           parent(prefixes_.back()) == parent(next)) {
      prefixes_.pop_back();
      next = parent(next);
    }
    prefixes_.push_back(next);
  }
}

const GroupRange& GroupRange::ssm(Family family) {
  constexpr Prefix default_ipv4 = *Prefix::make(Address::v4(232U << 24U), 8);
  static const GroupRange ipv4({default_ipv4});
  static const GroupRange ipv6(ipv6_ssm_prefixes());
  return family == Family::ipv4 ? ipv4 : ipv6;
}

bool GroupRange::contains(const Address& group) const {
  if (empty() || groups::local_control.contains(group)) return false;
  // Most ranges are one prefix.
  return prefixes_.front().contains(group) || any_contains(prefixes_, group);
}

bool GroupRange::contains(const GroupRange& other) const { return (*this | other) == *this; }

std::string GroupRange::to_string() const {
  if (empty()) return "no range";
  if (*this == ssm(Family::ipv6)) return "ff3x::/32";
  std::string text;
  for (const Prefix& prefix : prefixes_) {
    text.append(text.empty() ? "" : ", ").append(prefix.to_string());
  }
  return text;
}

GroupRange operator|(const GroupRange& a, const GroupRange& b) {
  std::vector<Prefix> both = a.prefixes_;
  both.insert(both.end(), b.prefixes_.begin(), b.prefixes_.end());
  return GroupRange(std::move(both));
}

}  // namespace msnip
