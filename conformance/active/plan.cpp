#include "conformance/active/plan.hpp"

#include <algorithm>
#include <stdexcept>

#include "src/model/validation.hpp"
#include "src/wire/big_endian.hpp"
#include "src/wire/text.hpp"

namespace msnip::active {

Address address_after(const Address& address, std::uint64_t steps) {
  const auto bytes = address.bytes();
  return address.family() == Family::ipv4
             ? Address::v4(static_cast<std::uint32_t>(big_endian(bytes, 0, 4) + steps))
             : Address::v6(big_endian(bytes, 0, 8), big_endian(bytes, 8, 8) + steps);
}

std::vector<Case> Plan::selected() const {
  auto cases = suite->cases;
  std::erase_if(cases, [&](const Case& test) {
    const auto matches = [&](const std::string& pattern) { return test.matches(pattern); };
    return (test.slow && !slow) || std::ranges::any_of(skipped, matches) ||
           (!patterns.empty() && std::ranges::none_of(patterns, matches));
  });
  std::ranges::stable_sort(cases, {}, &Case::kind);
  return cases;
}

bool Plan::applies(const Case& test) const {
  return test.applies_to.overlaps(revision) && test.family.value_or(family()) == family();
}

Address Plan::neighbor(std::size_t which, Port port) const {
  const Address address = address_after(links.at(port).first_borrowed, which);
  if (address.family() == Family::ipv4) return address;
  return Address::v6(0xfe80ULL << 48U, big_endian(address.bytes(), 8, 8));
}

std::vector<Address> Plan::borrowed(Port port) const {
  return port == 0 ? suite->borrowed(*this) : std::vector{neighbor(0, port), neighbor(1, port)};
}

void Plan::validate() const {
  for (Port port = 0; port < links.size(); ++port) {
    for (const Address& address : borrowed(port)) {
      validate_address(address, family(), revision);
      if (address != device) continue;
      throw std::invalid_argument(fmt::format("{} is among the borrowed addresses", address));
    }
  }
  for (const Address& group : groups) validate_channel(device.value_or(Address{}), group, family());
  if (device && device->family() != family()) {
    throw std::invalid_argument(fmt::format("{} is no {} address", *device, family_name(family())));
  }
  suite->validate(*this);
}

}  // namespace msnip::active
