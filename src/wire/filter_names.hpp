#pragma once

#include <array>
#include <string_view>

#include "msnip/wire/evidence.hpp"

namespace msnip {

/// Such as "IS_IN" (RFC 3376, 4.2.15).
constexpr std::string_view name(FilterType type) {
  constexpr auto names = std::to_array({"IS_IN", "IS_EX", "TO_IN", "TO_EX", "ALLOW", "BLOCK"});
  const std::size_t index = static_cast<std::size_t>(type) - 1;
  return index < names.size() ? names.at(index) : "unknown";
}

}  // namespace msnip
