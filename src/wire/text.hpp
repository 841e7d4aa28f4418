#pragma once

// How values are put into words, and into fmt.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>

#include "msnip/wire/datagram.hpp"
#include "msnip/wire/revision.hpp"

namespace msnip {

/// Such as "121 s" or "0.25 s", to the millisecond.
std::string seconds_text(Duration duration);

/// "IPv4" or "IPv6".
constexpr std::string_view family_name(Family family) {
  return family == Family::ipv4 ? "IPv4" : "IPv6";
}

/// Such as "1 frame" or "2 frames".
std::string counted(std::uint64_t count, std::string_view noun);

/// Two lower-case digits a byte.
std::string hex(Bytes bytes);

struct ToStringFormatter : fmt::formatter<std::string_view> {
  auto format(const auto& value, fmt::format_context& context) const {
    return fmt::formatter<std::string_view>::format(value.to_string(), context);
  }
};

}  // namespace msnip

template <>
struct fmt::formatter<msnip::Address> : msnip::ToStringFormatter {};
template <>
struct fmt::formatter<msnip::Prefix> : msnip::ToStringFormatter {};
template <>
struct fmt::formatter<msnip::Revisions> : msnip::ToStringFormatter {};
