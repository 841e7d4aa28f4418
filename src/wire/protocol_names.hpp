#pragma once

// The protocols as users name them, in flags, files and Wireshark's preferences alike.

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "msnip/wire/codec.hpp"

namespace msnip {

/// Those that the checker can be asked to judge. Router discovery goes with MSNIP.
inline constexpr std::array judged_protocols{Protocol::msnip, Protocol::dwr, Protocol::igmp,
                                             Protocol::mld};

/// Such as "igmp".
std::string_view protocol_name(Protocol protocol);

/// What one word asks to have judged: one of judged_protocols, or "all" of them.
std::optional<std::vector<Protocol>> parse_protocols(std::string_view word);

}  // namespace msnip
