#pragma once

#include <optional>
#include <string>
#include <vector>

#include "conformance/active/cases.hpp"
#include "msnip/conformance/settings.hpp"

namespace msnip::active {

/// What to test, and what is known of the device.
struct Plan {
  static constexpr std::size_t max_groups = 16;

  Role role = Role::router;
  Revision revision = Revision::magma_06;
  /// The first of the consecutive addresses that the tester borrows. It decides the IP family.
  Address first_borrowed;
  /// Unset, the first router that answers, or the first host that sends to the groups.
  std::optional<Address> device;
  /// Those that a host sends to. For a router, at most one: the first that receivers join.
  std::vector<Address> groups;
  std::vector<std::string> patterns;  ///< of case IDs; none selects every case
  std::size_t mtu = 1500;

  Settings settings;
  /// Unset, a router may space its repeats as it likes.
  std::optional<Duration> report_interval;

  [[nodiscard]] Family family() const { return first_borrowed.family(); }
  [[nodiscard]] std::vector<Case> selected() const;
  [[nodiscard]] bool applies(const Case& test) const;

  /// One of the two receivers or routers that the tester plays. Link-local in IPv6.
  [[nodiscard]] Address neighbor(std::size_t which) const;
  /// One of the sources that the tester plays against a router.
  [[nodiscard]] Address source(std::size_t which) const;
  /// Every address that the tester may speak from.
  [[nodiscard]] std::vector<Address> borrowed() const;

  /// Throws std::invalid_argument, naming the setting, if the plan cannot work.
  void validate() const;
};

/// The address that is `steps` further on.
Address address_after(const Address& address, std::uint64_t steps);

}  // namespace msnip::active
