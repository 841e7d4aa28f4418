#include "cli/manual/man_page.hpp"

#include <fmt/format.h>

#include <map>

#include "cli/help.hpp"

namespace msnip::cli {
namespace {

/// Text for roff, which would otherwise take some characters as markup and prettify others.
std::string roff(std::string_view text) {
  static const std::map<char, std::string_view> escapes{
      {'\\', "\\e"},  {'-', "\\-"},   {'\'', "\\(aq"}, {'"', "\\(dq"},
      {'`', "\\(ga"}, {'~', "\\(ti"}, {'^', "\\(ha"},  {'\n', "\n\\&"}};
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char c : text) {
    const auto found = escapes.find(c);
    escaped += found != escapes.end() ? found->second : std::string_view(&c, 1);
  }
  return escaped;
}

std::string man_option(const Option& option) {
  auto term = fmt::format("\\fB{}\\fR", roff("--" + option.name));
  if (option.letter != 0) term = fmt::format("\\fB\\-{}\\fR, {}", option.letter, term);
  if (!option.value.empty()) term += fmt::format(" \\fI{}\\fR", roff(option.value));
  return fmt::format(".TP\n{}\n{}\n", term, roff(explanation(option)));
}

/// The command under which each group of options was first listed, by the group's text.
using Listed = std::map<std::string, std::string_view>;

std::string man_options(std::string_view name, const Command& command, Listed& listed) {
  std::string text;
  for (const auto heading : headings(command)) {
    std::string group;
    for (const auto& option : command.options) {
      if (option.heading == heading) group += man_option(option);
    }
    const auto [first, is_new] = listed.emplace(group, name);
    text += fmt::format(".PP\n{}:\n", roff(heading));
    text += is_new ? ".RS 2\n" + group + ".RE\n" : fmt::format("as for\n.BR {} .\n", first->second);
  }
  return text;
}

}  // namespace

std::string man_title() {
  return fmt::format(".TH MSNIP 1 \"\" \"{}\" \"User Commands\"\n", version_line());
}

std::string man_commands() {
  std::string text;
  Listed listed;
  for (const auto& [name, describe] : command_table()) {
    const auto command = describe();
    text += fmt::format(".SS {}\n{}.\n", roff(synopsis(name, command)), roff(command.summary));
    if (!command.description.empty()) text += fmt::format(".PP\n{}\n", roff(command.description));
    if (const auto& operands = command.operands; !operands.name.empty()) {
      text += fmt::format(".TP\n.I {}\n{}\n", roff(operands.name), roff(operands.help));
    }
    text += man_options(name, command, listed) + ".PP\nFor example:\n";
    for (const auto& example : command.examples) {
      text += fmt::format(".IP \"  $\" 4\n{}\n", roff(example));
    }
  }
  return text;
}

}  // namespace msnip::cli
