#pragma once

#include <functional>

#include "cli/input/text_file.hpp"
#include "cli/input/value.hpp"

namespace msnip::cli {

/// Hands the top table of a TOML file to `read`, having checked its `version` key. Throws Error
/// for any mistake, for a key that `read` does not ask for, and for a file over 4 MiB.
void read_toml(TextFile file, const std::function<void(Table&)>& read);

}  // namespace msnip::cli
