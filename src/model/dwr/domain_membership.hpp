#pragma once

#include <vector>

#include "src/model/dwr/group_map.hpp"
#include "src/model/dwr/timers.hpp"

namespace msnip::dwr {

/// The groups that have members in a domain, as a border router keeps them (dwr-05, 6.3 to 6.5).
class DomainMembership {
 public:
  /// While it holds `most` groups, it takes no new one.
  explicit DomainMembership(std::size_t most) : most_(most) {}

  /// Takes a Report, a Leave or a Query. A non-authoritative Leave acts only through the Queries
  /// that it causes.
  void hear(Time now, DwrType type, const Content& content, const Timers& timers);
  void expire(Time now) { groups_.expire(now); }

  [[nodiscard]] std::vector<Prefix> groups() const;
  /// When one of `groups` was last reported, if it still has members.
  [[nodiscard]] std::optional<Time> reported(const Prefix& groups) const;
  [[nodiscard]] std::size_t size() const { return groups_.size(); }
  [[nodiscard]] std::optional<Time> next_deadline() const { return groups_.next_deadline(); }

 private:
  void shorten(const Prefix& groups, Time due);

  std::size_t most_;
  GroupMap<Time> groups_;
};

}  // namespace msnip::dwr
