#include <vector>

#include "cli/command.hpp"

namespace msnip::cli {

// Each is defined in the file of its name under commands/.
Command check_command();
Command decode_command();
Command encode_command();
Command host_command();
Command replay_command();
Command router_command();
Command rules_command();
Command simulate_command();
Command test_command();

std::span<const CommandEntry> command_table() {
  static const std::vector<CommandEntry> table{
      {"check", check_command}, {"decode", decode_command},     {"encode", encode_command},
      {"host", host_command},   {"replay", replay_command},     {"router", router_command},
      {"rules", rules_command}, {"simulate", simulate_command}, {"test", test_command},
  };
  return table;
}

}  // namespace msnip::cli
