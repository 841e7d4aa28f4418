#include "tests/support/values.hpp"

#include <string>

namespace msnip {

Address ip(std::string_view text) { return Address::parse(text).value(); }

Prefix prefix(std::string_view text) { return Prefix::parse(text).value(); }

std::vector<std::uint8_t> unhex(std::string_view digits) {
  std::string packed(digits);
  std::erase(packed, ' ');
  std::vector<std::uint8_t> bytes;
  for (std::size_t i = 0; i < packed.size(); i += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoul(packed.substr(i, 2), nullptr, 16)));
  }
  return bytes;
}

std::ostream& operator<<(std::ostream& out, const Address& address) {
  return out << address.to_string();
}

std::ostream& operator<<(std::ostream& out, const Prefix& block) {
  return out << block.to_string();
}

std::ostream& operator<<(std::ostream& out, const Revisions& set) { return out << set.to_string(); }

}  // namespace msnip
