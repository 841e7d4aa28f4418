#pragma once

#include <cstdint>
#include <string_view>

namespace msnip {

/// A host's state for one source address and group (magma-06, 6).
enum class SourceState : std::uint8_t { no_info, hold, transmit };

constexpr std::string_view name(SourceState state) {
  if (state == SourceState::no_info) return "No Info";
  return state == SourceState::hold ? "Hold" : "Transmit";
}

}  // namespace msnip
