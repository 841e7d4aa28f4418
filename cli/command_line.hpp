#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace msnip::cli {

/// Reads the words after a command's name. Nothing if they ask for help. Throws Error.
std::optional<Arguments> parse_arguments(const Command& command, std::vector<std::string> words);

/// Runs the words after "msnip", and gives the exit code.
int run(std::vector<std::string> words) noexcept;

}  // namespace msnip::cli
