#include "cli/help.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/output/wrap.hpp"

namespace msnip::cli {
namespace {

std::string help_row(const std::string& term, std::string_view text) {
  constexpr std::size_t column = 32;
  if (term.size() + 4 > column) return "  " + term + "\n" + wrap(std::string(column, ' '), text);
  return wrap(fmt::format("  {:{}}", term, column - 2), text);
}

std::string help_row(const Option& option) {
  auto term = option.letter != 0 ? fmt::format("-{}, --{}", option.letter, option.name)
                                 : "    --" + option.name;
  if (!option.value.empty()) term += " " + option.value;
  return help_row(term, explanation(option));
}

}  // namespace

std::string_view version() { return MSNIP_VERSION; }

std::string version_line() { return fmt::format("msnip {}", version()); }

std::string overview() {
  std::string text =
      "Usage: msnip COMMAND [OPTION]...\n\n"
      "Tools for the Multicast Source Notification of Interest Protocol.\n\nCommands:\n";
  for (const auto& entry : command_table()) {
    text += wrap(fmt::format("  {:12}", entry.name), entry.describe().summary);
  }
  return text +
         "\nmsnip COMMAND --help explains a command, and msnip --version prints the version.\n\n"
         "Example:\n  msnip check capture.pcap\n";
}

std::string synopsis(std::string_view name, const Command& command) {
  auto text = fmt::format("msnip {} [OPTION]...", name);
  for (const auto& option : command.options) {
    if (option.required) text += fmt::format(" --{} {}", option.name, option.value);
  }
  const auto& operands = command.operands;
  if (operands.name.empty()) return text;
  const auto words = operands.many ? operands.name + "..." : operands.name;
  return text + (operands.required ? " " + words : " [" + words + "]");
}

std::vector<std::string_view> headings(const Command& command) {
  std::vector<std::string_view> found;
  for (const auto& option : command.options) {
    if (std::ranges::find(found, option.heading) == found.end()) found.emplace_back(option.heading);
  }
  return found;
}

std::string explanation(const Option& option) {
  if (option.choices.empty()) return option.help;
  return fmt::format("{} ({})", option.help, fmt::join(option.choices, ", "));
}

std::string help(std::string_view name, const Command& command) {
  auto text =
      fmt::format("Usage: {}\n\n{}", synopsis(name, command), wrap("", command.summary + "."));
  if (!command.description.empty()) text += "\n" + wrap("", command.description);
  if (!command.operands.name.empty()) {
    text += "\n" + help_row(command.operands.name, command.operands.help);
  }
  for (const auto heading : headings(command)) {
    text += fmt::format("\n{}:\n", heading);
    for (const auto& option : command.options) {
      if (option.heading == heading) text += help_row(option);
    }
  }
  text += command.examples.size() == 1 ? "\nExample:\n" : "\nExamples:\n";
  for (const auto& example : command.examples) text += "  " + example + "\n";
  return text;
}

}  // namespace msnip::cli
