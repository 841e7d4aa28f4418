#include <vector>

#include "cli/command.hpp"

namespace msnip::cli {

// Each is defined in the file of its name under commands/.

std::span<const CommandEntry> command_table() {
  static const std::vector<CommandEntry> table{};
  return table;
}

}  // namespace msnip::cli
