#include "cli/command_line.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <csignal>
#include <map>

#include "cli/error.hpp"
#include "cli/help.hpp"
#include "cli/input/nearest.hpp"
#include "cli/output/output.hpp"

namespace msnip::cli {
namespace {

void declare(CLI::App& app, const Option& option) {
  auto names = "--" + option.name;
  if (option.letter != 0) names += std::string(",-") + option.letter;
  if (option.value.empty()) {
    app.add_flag(names)->disable_flag_override();
  } else {
    app.add_option(names)->type_name(option.value)->take_all();
  }
}

[[noreturn]] void refuse_option(const std::string& word, const Command& command) {
  std::vector<std::string> known{"--help"};
  std::string advice;
  for (const auto& option : command.options) {
    known.push_back("--" + option.name);
    for (const auto& choice : option.choices) {
      if (word != "--" + choice) continue;
      advice = fmt::format("; did you mean \"--{} {}\"?", option.name, choice);
    }
  }
  if (advice.empty()) advice = suggestion(word, known);
  if (advice.empty()) advice = "; the command's --help lists its options";
  throw Error("unknown option " + quote(word) + advice);
}

/// CLI11 is left no operands to read, because it would take a file named "[a,b]" for a list.
Arguments operands_among(const std::vector<std::string>& rest, const Command& command) {
  const auto marker = std::ranges::find(rest, "--");
  std::vector<std::string> operands(rest.begin(), marker);
  for (const auto& word : operands) {
    if (word.size() < 2 || word.front() != '-') continue;
    if (word == "-r" && command.operands.captures) continue;
    refuse_option(word.substr(0, word.find('=')), command);
  }
  std::erase(operands, "-r");
  const auto before = operands.size();
  if (marker != rest.end()) operands.insert(operands.end(), marker + 1, rest.end());
  return {.operands = std::move(operands), .operands_before_marker = before};
}

void validate(const Command& command, const Arguments& arguments) {
  for (const auto& option : command.options) {
    if (option.required && !arguments.has(option.name)) {
      throw Error("--" + option.name + " " + option.value + " is required");
    }
    if (option.choices.empty()) continue;
    for (const auto& value : arguments.all(option.name)) value.choice(option.choices);
  }
  const auto& wanted = command.operands;
  const std::size_t most = wanted.name.empty() ? 0 : 1;
  if (most > 0 && wanted.required && arguments.operands.empty()) {
    throw Error("no " + wanted.name + " was given; for example: " + command.examples.at(0));
  }
  if (!wanted.many && arguments.operands.size() > most) {
    throw Error("unexpected argument " + quote(arguments.operands[most]));
  }
}

ExitCode show(const std::string& text) {
  write_file("-", text);
  return ExitCode::ok;
}

ExitCode dispatch(std::vector<std::string> words) {
  if (words.empty()) throw Error("no command was given; msnip --help lists them");
  if (words[0] == "--version") return show(version_line() + "\n");
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    if (words.size() == 1) return show(overview());
    words = {words[1], "--help"};
  }
  std::vector<std::string> known;
  for (const auto& entry : command_table()) {
    known.emplace_back(entry.name);
    if (entry.name != words[0]) continue;
    const auto command = entry.describe();
    if (command.run == nullptr) throw Error("the command " + words[0] + " needs Linux");
    const auto arguments = parse_arguments(command, {words.begin() + 1, words.end()});
    return arguments ? command.run(*arguments) : show(help(entry.name, command));
  }
  throw Error(unknown("command", words[0], known));
}

}  // namespace

std::optional<Arguments> parse_arguments(const Command& command, std::vector<std::string> words) {
  CLI::App app;
  app.allow_extras();
  for (const auto& option : command.options) declare(app, option);
  std::ranges::reverse(words);
  try {
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw Error(error.what());
  }

  auto arguments = operands_among(app.remaining(), command);
  std::map<const CLI::Option*, std::size_t> taken;
  for (const auto* option : app.parse_order()) {
    const auto& name = option->get_lnames().front();
    arguments.options.push_back(
        {name, Value::word("--" + name, option->results().at(taken[option]++))});
  }
  validate(command, arguments);
  return arguments;
}

int run(std::vector<std::string> words) noexcept {
  // A write past the limit on file size then fails like one to a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return static_cast<int>(dispatch(std::move(words)));
  } catch (const std::bad_alloc&) {
    tell("out of memory");
  } catch (const std::exception& error) {
    tell(error.what());
  }
  return static_cast<int>(ExitCode::cannot_run);
}

}  // namespace msnip::cli
