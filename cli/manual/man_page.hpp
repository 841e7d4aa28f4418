#pragma once

#include <string>

namespace msnip::cli {

/// The man page's .TH line.
std::string man_title();

/// A subsection of the man page for each command.
std::string man_commands();

}  // namespace msnip::cli
