#include "conformance/active/plan.hpp"

#include <algorithm>
#include <stdexcept>

#include "src/model/validation.hpp"
#include "src/wire/big_endian.hpp"
#include "src/wire/groups.hpp"
#include "src/wire/text.hpp"

namespace msnip::active {
namespace {

constexpr std::size_t played_neighbors = 2;

void validate_host_groups(const std::vector<Address>& watched) {
  if (watched.empty()) {
    throw std::invalid_argument("name the groups that the host sends to, with --group");
  }
  if (watched.size() > Plan::max_groups) {
    throw std::invalid_argument(fmt::format("at most {} groups are watched", Plan::max_groups));
  }
  for (const Address& group : watched) {
    const bool manageable = group.family() == Family::ipv4
                                ? !groups::local_control.contains(group)
                                : GroupRange::ssm(Family::ipv6).contains(group);
    if (!manageable) throw std::invalid_argument(fmt::format("MSNIP cannot manage {}", group));
  }
}

}  // namespace

Address address_after(const Address& address, std::uint64_t steps) {
  const auto bytes = address.bytes();
  return address.family() == Family::ipv4
             ? Address::v4(static_cast<std::uint32_t>(big_endian(bytes, 0, 4) + steps))
             : Address::v6(big_endian(bytes, 0, 8), big_endian(bytes, 8, 8) + steps);
}

std::vector<Case> Plan::selected() const {
  auto cases = cases_for(role);
  std::erase_if(cases, [&](const Case& test) {
    return !patterns.empty() &&
           std::ranges::none_of(patterns, [&](const auto& each) { return test.matches(each); });
  });
  return cases;
}

bool Plan::applies(const Case& test) const {
  return test.applies_to.overlaps(revision) && (!test.ipv4_only || family() == Family::ipv4);
}

Address Plan::neighbor(std::size_t which) const {
  const Address address = address_after(first_borrowed, which);
  if (family() == Family::ipv4) return address;
  return Address::v6(0xfe80ULL << 48U, big_endian(address.bytes(), 8, 8));
}

Address Plan::source(std::size_t which) const {
  return address_after(first_borrowed, played_neighbors + which);
}

std::vector<Address> Plan::borrowed() const {
  std::vector<Address> addresses{neighbor(0), neighbor(1)};
  if (role == Role::host) return addresses;
  // One source makes contact, and a case that fails is tried again from a fresh one.
  const auto cases =
      std::ranges::count_if(selected(), [&](const Case& test) { return applies(test); });
  for (std::size_t i = 0; i <= 2 * static_cast<std::size_t>(cases); ++i) {
    addresses.push_back(source(i));
  }
  return addresses;
}

void Plan::validate() const {
  const auto addresses = borrowed();
  msnip::validate(HostConfig{.revision = revision, .addresses = addresses});
  for (const Address& group : groups) validate_channel(device.value_or(Address{}), group, family());
  if (device && device->family() != family()) {
    throw std::invalid_argument(
        fmt::format("{} and {} are of different IP families", *device, first_borrowed));
  }
  if (device && std::ranges::count(addresses, *device) > 0) {
    throw std::invalid_argument(fmt::format("{} is among the borrowed addresses", *device));
  }
  if (role == Role::host) {
    validate_host_groups(groups);
  } else if (groups.size() > 1) {
    throw std::invalid_argument("a router's test takes one group, the first that is joined");
  }
}

}  // namespace msnip::active
