#pragma once

// Numbers as people type them, in flags, files and Wireshark's preferences alike.

#include <optional>
#include <string_view>

namespace msnip {

/// Such as "0.25" or "1e3", in any locale. Nothing unless all of the text is a finite number.
std::optional<double> parse_real(std::string_view text);

/// The seconds in a time such as "250ms", "60 s" or "2m". A number alone is seconds.
std::optional<double> parse_seconds(std::string_view text);

}  // namespace msnip
