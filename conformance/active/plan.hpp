#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "conformance/active/suite.hpp"
#include "msnip/conformance/settings.hpp"
#include "msnip/model/machine.hpp"

namespace msnip::active {

/// What to test, and what is known of the device.
struct Plan {
  struct Link {
    Address first_borrowed;  ///< of the consecutive addresses that the tester speaks from
    std::size_t mtu = 1500;
  };

  const Suite* suite = nullptr;
  Revision revision = Revision::magma_06;
  /// One for each port. A second one is for the receivers that the tester plays.
  std::vector<Link> links{Link{Address{}, 1500}};
  std::optional<Address> device;  ///< unset, the first that answers
  std::vector<Address> groups;
  std::map<std::string_view, std::string> options;  ///< those of the suite that were given

  std::vector<std::string> patterns;  ///< of case IDs; none selects every case
  std::vector<std::string> skipped;   ///< patterns of those to leave out
  bool slow = false;                  ///< whether slow cases are selected

  Settings settings;
  /// Unset, a device may space its repeats as it likes.
  std::optional<Duration> report_interval;
  /// Makes the device join the first group, or leave it. It returns at once, and may be unset.
  std::function<void(bool joins)> command;

  [[nodiscard]] Family family() const { return links.front().first_borrowed.family(); }
  /// In the order in which they begin.
  [[nodiscard]] std::vector<Case> selected() const;
  [[nodiscard]] bool applies(const Case& test) const;

  /// One of the two neighbours of the device that the tester plays. Link-local in IPv6.
  [[nodiscard]] Address neighbor(std::size_t which, Port port = 0) const;
  /// Every address that the tester may speak from.
  [[nodiscard]] std::vector<Address> borrowed(Port port = 0) const;

  /// Throws std::invalid_argument, naming the setting, if the plan cannot work.
  void validate() const;
};

/// The address that is `steps` further on.
Address address_after(const Address& address, std::uint64_t steps);

}  // namespace msnip::active
