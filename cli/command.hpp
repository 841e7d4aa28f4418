#pragma once

// Commands describe themselves as data, from which come the parser, the help, the man page and
// the completion.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cli/input/value.hpp"

namespace msnip::cli {

enum class ExitCode : std::uint8_t { ok, fault_found, cannot_run, nothing_to_judge };

struct Option {
  std::string name;   ///< without the dashes
  std::string value;  ///< such as "FILE"; empty for a switch
  std::string help;
  char letter = 0;  ///< the short form, if there is one
  bool required = false;
  std::vector<std::string> choices;  ///< if there are any, other values are refused
  std::string heading = "Options";
};

/// What follows the options.
struct Operands {
  std::string name;  ///< such as "FILE"; empty if the command takes none
  std::string help;
  bool required = true;
  bool many = false;
  bool captures = false;  ///< -r may stand before each, as for tcpdump
};

/// What the user typed.
struct Arguments {
  struct Given {
    std::string name;
    Value value;  ///< true for a switch
  };

  std::vector<Given> options;  ///< in the order typed; any option may be repeated
  std::vector<std::string> operands;
  std::size_t operands_before_marker = 0;  ///< those that came before "--"; all if there is none

  [[nodiscard]] bool has(std::string_view name) const { return find(name) != nullptr; }
  /// The last value of an option, or null.
  [[nodiscard]] const Value* find(std::string_view name) const;
  [[nodiscard]] std::vector<Value> all(std::string_view name) const;
  /// The values of an option that takes a list, each split at its commas.
  [[nodiscard]] std::vector<Value> items(std::string_view name) const;
};

struct Command {
  std::string summary;      ///< one line, without a full stop
  std::string description;  ///< paragraphs, each on one line; may be empty
  std::vector<std::string> examples;
  Operands operands;
  std::vector<Option> options;
  /// Any exception ends the command with its text and ExitCode::cannot_run. Null if this system
  /// lacks the command.
  ExitCode (*run)(const Arguments&) = nullptr;
};

struct CommandEntry {
  std::string_view name;
  Command (*describe)();
};

std::span<const CommandEntry> command_table();

/// Joins lists of options, for commands that share some.
std::vector<Option> operator+(std::vector<Option> first, const std::vector<Option>& second);

}  // namespace msnip::cli
