#include "msnip/wire/address.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <bit>
#include <charconv>

#include "src/wire/big_endian.hpp"

namespace msnip {

Address Address::from_bytes(Family family, Bytes bytes) {
  std::array<std::uint8_t, 16> whole{};
  std::copy_n(bytes.begin(), std::min(bytes.size(), whole.size()), whole.begin());
  return address_at(whole, 0, family);
}

std::optional<Address> Address::parse(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) return std::nullopt;
  const std::string terminated(text);
  std::array<std::uint8_t, 16> bytes{};
  if (inet_pton(AF_INET, terminated.c_str(), bytes.data()) == 1) {
    return from_bytes(Family::ipv4, bytes);
  }
  if (inet_pton(AF_INET6, terminated.c_str(), bytes.data()) == 1) {
    return from_bytes(Family::ipv6, bytes);
  }
  return std::nullopt;
}

std::array<std::uint8_t, 16> Address::bytes() const {
  return std::bit_cast<std::array<std::uint8_t, 16>>(std::array{htobe64(high_), htobe64(low_)});
}

std::string Address::to_string() const {
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(family_ == Family::ipv4 ? AF_INET : AF_INET6, bytes().data(), text.data(), text.size());
  return text.data();
}

std::optional<Prefix> Prefix::parse(std::string_view text) {
  const auto slash = text.find('/');
  if (slash == std::string_view::npos) return std::nullopt;

  std::string head(text.substr(0, slash));
  if (head.find(':') == std::string::npos) {
    for (auto dots = std::ranges::count(head, '.'); dots < 3; ++dots) head += ".0";
  }
  const auto address = Address::parse(head);

  const auto digits = text.substr(slash + 1);
  unsigned length = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), length);
  if (!address || error != std::errc{} || end != digits.end()) return std::nullopt;
  return make(*address, length);
}

std::string Prefix::to_string() const {
  return address_.to_string() + '/' + std::to_string(length_);
}

}  // namespace msnip
