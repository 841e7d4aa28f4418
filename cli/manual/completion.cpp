#include "cli/manual/completion.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/command.hpp"
#include "conformance/active/suite.hpp"
#include "msnip/conformance/rule.hpp"
#include "src/wire/protocol_names.hpp"

namespace msnip::cli {
namespace {

using Words = std::vector<std::string>;

/// What can stand for a placeholder of the help, such as FILE.
Words words_for(std::string_view placeholder) {
  if (placeholder == "FILE" || placeholder == "SCENARIO") return {"<file>"};
  if (placeholder == "IF") return {"<interface>"};
  Words words;
  if (placeholder == "ROLE") {
    for (const active::Suite& suite : active::suites()) words.emplace_back(suite.name);
  }
  if (placeholder == "RULE" || placeholder == "PATTERN") {
    for (const Rule* rule : all_rules()) words.emplace_back(rule->id);
  }
  return words;
}

Words words_for(const Option& option) {
  if (!option.choices.empty()) return option.choices;
  Words words;
  if (option.name == "protocol") {
    for (const Protocol protocol : judged_protocols) words.emplace_back(protocol_name(protocol));
    words.emplace_back("all");
    return words;
  }
  if (option.name == "case" || option.name == "skip") {
    for (const active::Suite& suite : active::suites()) {
      for (const active::Case& test : suite.cases) words.emplace_back(test.id);
    }
    return words;
  }
  if (option.name != "draft") return words_for(option.value);
  for (const Revision revision : revisions::all.list()) words.emplace_back(name(revision));
  return words;
}

std::string branch(const Words& places, const Words& words) {
  return fmt::format("    '{}') echo '{}' ;;\n", fmt::join(places, "' | '"), fmt::join(words, " "));
}

std::string branches(const std::string& name, const Command& command) {
  auto text = branch({name}, words_for(command.operands.name));
  Words options{"--help"};
  for (const auto& option : command.options) {
    options.push_back("--" + option.name);
    if (option.value.empty()) continue;
    Words places{name + " " + options.back()};
    if (option.letter != 0) places.push_back(name + " -" + option.letter);
    text += branch(places, words_for(option));
  }
  return text + branch({name + " -"}, options);
}

}  // namespace

std::string completion_places() {
  std::string text;
  Words commands;
  for (const auto& entry : command_table()) {
    text += branches(commands.emplace_back(entry.name), entry.describe());
  }
  return text + branch({"help"}, commands);
}

}  // namespace msnip::cli
