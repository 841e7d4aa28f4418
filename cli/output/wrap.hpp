#pragma once

#include <string>
#include <string_view>

namespace msnip::cli {

/// `lead`, then `text` in lines of at most 100 columns that are indented as far as `lead` is long.
/// Each line ends in a newline.
std::string wrap(std::string_view lead, std::string_view text);

}  // namespace msnip::cli
