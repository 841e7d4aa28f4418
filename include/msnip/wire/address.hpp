#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace msnip {

using Bytes = std::span<const std::uint8_t>;

enum class Family : std::uint8_t { ipv4, ipv6 };

constexpr std::size_t address_size(Family family) { return family == Family::ipv4 ? 4 : 16; }

/// An IPv4 or IPv6 address, ordered as querier elections order them. The default is 0.0.0.0.
class Address {
 public:
  constexpr Address() = default;

  static constexpr Address v4(std::uint32_t bits) {
    return {Family::ipv4, std::uint64_t{bits} << 32U, 0};
  }
  static constexpr Address v6(std::uint64_t high, std::uint64_t low) {
    return {Family::ipv6, high, low};
  }
  /// From network byte order. Missing bytes are zero; surplus ones are ignored.
  static Address from_bytes(Family family, Bytes bytes);
  static std::optional<Address> parse(std::string_view text);

  [[nodiscard]] constexpr Family family() const { return family_; }
  /// In network byte order; an IPv4 address fills the first four.
  [[nodiscard]] std::array<std::uint8_t, 16> bytes() const;
  [[nodiscard]] std::string to_string() const;

  [[nodiscard]] constexpr bool is_unspecified() const { return high_ == 0 && low_ == 0; }
  [[nodiscard]] constexpr bool is_multicast() const {
    return family_ == Family::ipv4 ? high_ >> 60U == 0xe : high_ >> 56U == 0xff;
  }
  /// In fe80::/10.
  [[nodiscard]] constexpr bool is_link_local() const {
    return family_ == Family::ipv6 && high_ >> 54U == 0x3fa;
  }

  /// This address with all but its first `length` bits cleared.
  [[nodiscard]] constexpr Address masked(unsigned length) const {
    const auto keep = [](unsigned bits) { return bits >= 64 ? ~0ULL : ~(~0ULL >> bits); };
    return {family_, high_ & keep(length), length > 64 ? low_ & keep(length - 64) : 0};
  }

  /// Whether `other` is of the same family and has the same first `length` bits.
  [[nodiscard]] constexpr bool starts_like(const Address& other, unsigned length) const {
    if (family_ != other.family_) return false;
    if (length == 0 || length > 64) return masked(length) == other.masked(length);
    return (high_ ^ other.high_) >> (64 - length) == 0;
  }

  [[nodiscard]] constexpr std::size_t hash() const {
    constexpr std::uint64_t odd = 0x9e3779b97f4a7c15;
    const std::uint64_t folded = high_ ^ (low_ * odd);
    const std::uint64_t mixed = (folded ^ (folded >> 32U)) * odd;
    return static_cast<std::size_t>(mixed ^ (mixed >> 32U));
  }

  friend constexpr auto operator<=>(const Address&, const Address&) = default;
  /// As above, but searches spend their time here, and GCC makes slow work of the default.
  friend constexpr bool operator<(const Address& a, const Address& b) {
    if (a.family_ != b.family_) return a.family_ < b.family_;
    return a.high_ != b.high_ ? a.high_ < b.high_ : a.low_ < b.low_;
  }

 private:
  constexpr Address(Family family, std::uint64_t high, std::uint64_t low)
      : family_(family), high_(high), low_(low) {}

  Family family_ = Family::ipv4;
  std::uint64_t high_ = 0;
  std::uint64_t low_ = 0;
};

/// A block of addresses. Its length always suits its family, and its host bits are zero.
class Prefix {
 public:
  /// Nothing if `length` exceeds the family's width.
  static constexpr std::optional<Prefix> make(Address address, unsigned length) {
    if (length > 8 * address_size(address.family())) return std::nullopt;
    return Prefix(address.masked(length), static_cast<std::uint8_t>(length));
  }
  /// Reads "232.0.0.0/8", or the short form "232/8".
  static std::optional<Prefix> parse(std::string_view text);

  [[nodiscard]] constexpr Address address() const { return address_; }
  [[nodiscard]] constexpr std::uint8_t length() const { return length_; }
  [[nodiscard]] std::string to_string() const;

  [[nodiscard]] constexpr bool contains(const Address& other) const {
    return address_.starts_like(other, length_);
  }
  [[nodiscard]] constexpr bool contains(const Prefix& other) const {
    return length_ <= other.length_ && contains(other.address_);
  }
  /// Whether every address in it is multicast.
  [[nodiscard]] constexpr bool is_multicast() const {
    return address_.is_multicast() && length_ >= (address_.family() == Family::ipv4 ? 4 : 8);
  }

  friend constexpr auto operator<=>(const Prefix&, const Prefix&) = default;

 private:
  constexpr Prefix(Address address, std::uint8_t length) : address_(address), length_(length) {}

  Address address_;
  std::uint8_t length_;
};

}  // namespace msnip

template <>
struct std::hash<msnip::Address> {
  std::size_t operator()(const msnip::Address& address) const noexcept { return address.hash(); }
};
