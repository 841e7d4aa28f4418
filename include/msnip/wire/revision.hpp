#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace msnip {

enum class Revision : std::uint8_t {
  idmr_00,
  idmr_01,
  magma_00,
  magma_01,
  magma_02,
  magma_03,
  magma_04,
  magma_05,
  magma_06,
  dwr_00,
  dwr_01,
  dwr_02,
  dwr_03,
  dwr_04,
  dwr_05,
};

/// Such as "magma-06".
std::string_view name(Revision revision);
std::optional<Revision> parse_revision(std::string_view text);

/// A set of revisions.
class Revisions {
 public:
  constexpr Revisions() = default;
  constexpr Revisions(Revision only) : Revisions(only, only) {}
  constexpr Revisions(Revision first, Revision last)
      : bits_((2U << static_cast<unsigned>(last)) - (1U << static_cast<unsigned>(first))) {}

  [[nodiscard]] constexpr bool empty() const { return bits_ == 0; }
  /// Whether some of these are in `other`.
  [[nodiscard]] constexpr bool overlaps(Revisions other) const { return !(*this & other).empty(); }
  /// Whether there are any, and all are in `other`.
  [[nodiscard]] constexpr bool within(Revisions other) const {
    return !empty() && (*this - other).empty();
  }
  [[nodiscard]] std::vector<Revision> list() const;
  /// Such as "magma-01 to magma-06".
  [[nodiscard]] std::string to_string() const;

  friend constexpr Revisions operator&(Revisions a, Revisions b) { return of(a.bits_ & b.bits_); }
  friend constexpr Revisions operator|(Revisions a, Revisions b) { return of(a.bits_ | b.bits_); }
  friend constexpr Revisions operator-(Revisions a, Revisions b) { return of(a.bits_ & ~b.bits_); }
  friend constexpr bool operator==(Revisions, Revisions) = default;

 private:
  static constexpr Revisions of(std::uint32_t bits) {
    Revisions set;
    set.bits_ = bits;
    return set;
  }

  std::uint32_t bits_ = 0;
};

/// The revisions that share a trait. Every difference between revisions is named here.
namespace revisions {
inline constexpr Revisions msnip{Revision::idmr_00, Revision::magma_06};
inline constexpr Revisions magma{Revision::magma_00, Revision::magma_06};
/// HISs carry a GenID, Reports no holdtime, and a set of repeats fits inside one interval.
inline constexpr Revisions genid_layout{Revision::idmr_00, Revision::magma_00};
/// Reports carry a holdtime, repeats are one interval apart, and IPv6 is covered.
inline constexpr Revisions holdtime_layout = msnip - genid_layout;
inline constexpr Revisions range_map{Revision::idmr_00, Revision::idmr_01};
inline constexpr Revisions map_to_routers{Revision::idmr_00};
inline constexpr Revisions state_per_interface{Revision::idmr_00};
inline constexpr Revisions discovery{Revision::idmr_01, Revision::magma_06};
inline constexpr Revisions fixed_range_option{Revision::idmr_01};
inline constexpr Revisions advertises_to_all_systems{Revision::magma_00, Revision::magma_05};
inline constexpr Revisions rfc4286{Revision::magma_06};
inline constexpr Revisions managed_without_router{Revision::magma_00, Revision::magma_01};
inline constexpr Revisions empty_nd_option{Revision::magma_01, Revision::magma_02};
inline constexpr Revisions excludes_local_groups{Revision::magma_02, Revision::magma_06};
inline constexpr Revisions requires_router_alert{Revision::magma_04, Revision::magma_06};

inline constexpr Revisions dwr{Revision::dwr_00, Revision::dwr_05};
inline constexpr Revisions dwr_over_udp{Revision::dwr_02, Revision::dwr_05};

inline constexpr Revisions all = msnip | dwr;
}  // namespace revisions

/// `allowed`, with the protocol that `revision` belongs to held to that one revision.
constexpr Revisions pin(Revisions allowed, Revision revision) {
  const bool dwr = revisions::dwr.overlaps(revision);
  return (allowed - (dwr ? revisions::dwr : revisions::msnip)) | revision;
}

}  // namespace msnip
