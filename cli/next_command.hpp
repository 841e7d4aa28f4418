#pragma once

#include <optional>
#include <span>
#include <string>

#include "cli/command.hpp"
#include "msnip/conformance/result.hpp"

namespace msnip::cli {

/// If `check` had nothing to judge but saw a protocol that it was not asked for: the user's own
/// command, changed to judge that. `options` are those of `check`.
std::optional<std::string> next_command(const Arguments& arguments, std::span<const Option> options,
                                        const Settings& settings, const Result& result);

}  // namespace msnip::cli
