#pragma once

// What a host wants of one group, and the records that say so (RFC 3376, 3.2 and 5; RFC 3810, 4.2
// and 6).

#include <optional>
#include <set>
#include <span>
#include <vector>

#include "msnip/wire/evidence.hpp"

namespace msnip {

/// A FilterRecord that owns its sources.
struct GroupRecord {
  FilterType type = FilterType::is_include;
  Address group;
  std::vector<Address> sources;

  bool operator==(const GroupRecord&) const = default;
};

/// The default, INCLUDE of no source, is that of a host that is no member.
struct SourceFilter {
  bool excludes = false;
  std::set<Address> sources;

  [[nodiscard]] bool is_member() const { return excludes || !sources.empty(); }
  [[nodiscard]] bool wants(const Address& source) const {
    return sources.contains(source) != excludes;
  }

  bool operator==(const SourceFilter&) const = default;
};

/// TO_IN or TO_EX, with the whole filter.
GroupRecord mode_record(const Address& group, const SourceFilter& filter);
/// ALLOW with those of `changed` that the filter wants, and BLOCK with the rest. Neither is empty.
std::vector<GroupRecord> source_records(const Address& group, const SourceFilter& filter,
                                        const std::set<Address>& changed);
/// The records that announce a change: the table of RFC 3376, 5.1.
std::vector<GroupRecord> change_records(const Address& group, const SourceFilter& before,
                                        const SourceFilter& after);
/// The answer to a Query, if it gets one: the table of 5.2. Only a source Query has `asked`.
std::optional<GroupRecord> state_record(const Address& group, const SourceFilter& filter,
                                        const std::set<Address>& asked = {});

/// Whether hosts report this group. They leave out all-systems, and IPv6's scopes below the link.
bool is_reported(const Address& group);
/// Whether a group's scope is wider than the link.
bool is_routed(const Address& group);

/// How many sources a record can have, alone in a Report.
std::size_t record_capacity(Family family, std::size_t mtu);
/// Packs records into Reports, which view them. A record that is too long is split, or cut short if
/// it excludes (RFC 3376, 4.2.16).
std::vector<std::vector<FilterRecord>> pack_records(std::span<const GroupRecord> records,
                                                    Family family, std::size_t mtu);

}  // namespace msnip
