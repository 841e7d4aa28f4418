#pragma once

#include <span>
#include <string>
#include <vector>

#include "msnip/wire/address.hpp"

namespace msnip {

/// A set of groups, such as the range that MSNIP manages. Sets of the same groups are equal,
/// however their prefixes were split or ordered.
class GroupRange {
 public:
  GroupRange() = default;
  explicit GroupRange(std::vector<Prefix> prefixes);

  /// 232.0.0.0/8 or ff3x::/32.
  static const GroupRange& ssm(Family family);

  /// Never true of 224.0.0.0/24, which hosts leave out of any range.
  [[nodiscard]] bool contains(const Address& group) const;
  [[nodiscard]] bool contains(const GroupRange& other) const;
  [[nodiscard]] bool empty() const { return prefixes_.empty(); }
  /// The fewest prefixes that make up the set, in order.
  [[nodiscard]] std::span<const Prefix> prefixes() const { return prefixes_; }
  [[nodiscard]] std::string to_string() const;

  friend GroupRange operator|(const GroupRange& a, const GroupRange& b);
  friend bool operator==(const GroupRange&, const GroupRange&) = default;

 private:
  std::vector<Prefix> prefixes_;
};

}  // namespace msnip
