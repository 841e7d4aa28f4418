#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"

namespace msnip::cli {

/// Such as "1.0.0".
std::string_view version();
/// Such as "msnip 1.0.0".
std::string version_line();

/// What `msnip --help` prints.
std::string overview();

/// Such as "msnip check [OPTION]... FILE...".
std::string synopsis(std::string_view name, const Command& command);

/// The headings of its options, in the order of their first use.
std::vector<std::string_view> headings(const Command& command);

/// Its help, with its choices.
std::string explanation(const Option& option);

/// What `msnip NAME --help` prints.
std::string help(std::string_view name, const Command& command);

}  // namespace msnip::cli
