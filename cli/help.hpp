#pragma once

#include <string>
#include <string_view>

#include "cli/command.hpp"

namespace msnip::cli {

/// Such as "msnip 1.0.0".
std::string version_line();

/// What `msnip --help` prints.
std::string overview();

/// Such as "msnip check [OPTION]... FILE...".
std::string synopsis(std::string_view name, const Command& command);

/// What `msnip NAME --help` prints.
std::string help(std::string_view name, const Command& command);

}  // namespace msnip::cli
