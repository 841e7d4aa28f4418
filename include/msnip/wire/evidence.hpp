#pragma once

// IGMP and MLD, where one type serves both, and PIM as far as it shows routers and receivers.

#include <cstdint>
#include <optional>
#include <string_view>

#include "msnip/wire/datagram.hpp"
#include "msnip/wire/list.hpp"

namespace msnip {

/// Oldest first. Each version of MLD is the next higher version of IGMP, for IPv6.
enum class MembershipVersion : std::uint8_t {
  igmpv1 = 1,
  igmpv2,
  igmpv3,
  mldv1 = igmpv2,
  mldv2 = igmpv3,
};

/// Such as "IGMPv3" or "MLDv2".
std::string_view name(MembershipVersion version, Family family);

struct MembershipQuery {
  std::uint16_t max_response_code = 0;
  Address group;        ///< unspecified in a General Query
  bool filters = true;  ///< IGMPv3 or MLDv2: the members below are on the wire
  std::uint8_t flags = 0;
  std::uint8_t interval_code = 0;
  std::optional<std::uint16_t> count;
  List<Address> sources;
  std::uint8_t code = 0;       ///< MLD only
  std::uint16_t reserved = 0;  ///< MLD only

  /// IGMPv1 states none, and means 10 s.
  [[nodiscard]] Duration max_response(Family family) const;
  /// Zero if the Query does not say.
  [[nodiscard]] Duration interval() const;
  /// Zero if the Query does not say.
  [[nodiscard]] unsigned robustness() const { return flags & 0x07U; }
  [[nodiscard]] bool suppresses_timers() const { return (flags & 0x08U) != 0; }
  [[nodiscard]] unsigned reserved_flags() const { return flags & 0xf0U; }

  bool operator==(const MembershipQuery&) const = default;
};

/// A message of IGMPv1, IGMPv2 or MLDv1 other than a Query.
struct GroupMessage {
  enum class Kind : std::uint8_t { igmpv1_report, report, leave };

  Kind kind = Kind::report;
  Address group;
  std::uint16_t max_response_code = 0;  ///< unused outside a Query
  std::uint8_t code = 0;                ///< MLD only
  std::uint16_t reserved = 0;           ///< MLD only

  bool operator==(const GroupMessage&) const = default;
};

enum class FilterType : std::uint8_t {
  is_include = 1,
  is_exclude,
  to_include,
  to_exclude,
  allow,
  block,
};

struct FilterRecord {
  FilterType type = FilterType::is_include;
  Address group;
  List<Address> sources;
  std::optional<std::uint16_t> count;
  Bytes auxiliary;

  bool operator==(const FilterRecord& other) const;
};

/// A Report of IGMPv3 or MLDv2.
struct FilterReport {
  std::optional<std::uint16_t> count;
  List<FilterRecord> records;
  std::uint8_t code = 0;       ///< the reserved byte before the checksum
  std::uint16_t reserved = 0;  ///< the two after it

  bool operator==(const FilterReport&) const = default;
};

struct PimOption {
  // Types (RFC 7761, 4.9.2).
  static constexpr std::uint16_t holdtime = 1;
  static constexpr std::uint16_t lan_prune_delay = 2;
  static constexpr std::uint16_t generation_id = 20;

  std::uint16_t type = 0;
  std::optional<std::uint16_t> length;
  Bytes data;

  bool operator==(const PimOption& other) const;
};

/// RFC 7761, 4.3.3.
struct LanPruneDelay {
  Duration propagation{};
  Duration override_interval{};

  bool operator==(const LanPruneDelay&) const = default;
};

struct PimHello {
  List<PimOption> options;

  [[nodiscard]] std::optional<std::uint32_t> generation_id() const;
  /// In seconds.
  [[nodiscard]] std::optional<std::uint16_t> holdtime() const;
  [[nodiscard]] std::optional<LanPruneDelay> lan_prune_delay() const;

  bool operator==(const PimHello&) const = default;
};

/// A join attribute (RFC 5384, 3.4).
struct PimAttribute {
  /// The bit of `type` that a source's last attribute has.
  static constexpr std::uint8_t last = 0x40;

  std::uint8_t type = last;  ///< with its two flags
  std::optional<std::uint8_t> length;
  Bytes data;

  bool operator==(const PimAttribute& other) const;
};

struct PimSource {
  Address address;
  std::uint8_t flags = 0x04;  ///< the Sparse bit
  std::optional<std::uint8_t> mask_length;
  List<PimAttribute> attributes;

  /// Whether it names a source's own tree, not the shared one.
  [[nodiscard]] bool is_channel() const { return (flags & 0x03U) == 0; }
  /// Whether it stands for every source of the group.
  [[nodiscard]] bool is_wildcard() const { return (flags & 0x02U) != 0; }

  bool operator==(const PimSource&) const = default;
};

struct PimGroup {
  Address group;
  std::uint8_t flags = 0;
  std::optional<std::uint8_t> mask_length;
  std::optional<std::uint16_t> join_count;
  std::optional<std::uint16_t> prune_count;
  List<PimSource> joins;
  List<PimSource> prunes;

  bool operator==(const PimGroup&) const = default;
};

struct PimJoinPrune {
  Address upstream;
  std::optional<std::uint8_t> count;
  std::uint16_t holdtime = 0;  ///< seconds
  List<PimGroup> groups;

  bool operator==(const PimJoinPrune&) const = default;
};

/// Any other PIM message. Its body is left as trailing bytes.
struct PimOther {
  std::uint8_t type = 0;  ///< the version and the type, four bits each

  bool operator==(const PimOther&) const = default;
};

}  // namespace msnip
