#include <algorithm>

#include "cli/output/json_writer.hpp"
#include "cli/output/output.hpp"
#include "cli/output/wrap.hpp"
#include "cli/setting_table.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

using RuleList = std::vector<const Rule*>;

std::string rule_lines(const RuleList& rules) {
  std::size_t width = 0;
  for (const Rule* rule : rules) width = std::max(width, rule->id.size());
  std::string text;
  for (const Rule* rule : rules) {
    text += fmt::format("{:{}}  {:7}  {}\n", rule->id, width, name(rule->level), rule->title);
  }
  return text;
}

std::string rule_explanation(const Rule& rule) {
  auto text = fmt::format("{} ({}): {}\n\n{}\nRevisions  {}\n", rule.id, name(rule.level),
                          rule.title, wrap("", rule.explanation), rule.applies_to);
  return text + wrap("Sections   ", fmt::to_string(fmt::join(references(rule), "\n")));
}

std::string rule_markdown(const RuleList& rules) {
  std::string text =
      "# Rules\n\n"
      "`msnip rules --format markdown` writes this page, and `msnip rules ID` prints one entry.\n"
      "[Judging](judging.md) explains the levels.\n\n"
      "| rule | level | fault |\n|---|---|---|\n";
  for (const Rule* rule : rules) {
    std::string anchor(rule->id);
    std::erase(anchor, '.');
    text += fmt::format("| [`{}`](#{}) | {} | {} |\n", rule->id, anchor, name(rule->level),
                        rule->title);
  }
  for (const Rule* rule : rules) {
    text += fmt::format("\n## {}\n\n{}\n- Level: {}\n- Revisions: {}\n", rule->id,
                        wrap("", rule->explanation), name(rule->level), rule->applies_to);
    for (const auto& reference : references(*rule)) text += "- " + reference + "\n";
  }
  return text;
}

std::string rule_json(const RuleList& rules) {
  JsonWriter json(2);
  json.object([&] {
    json.member("schema", 1U);
    json.key("rules").objects(rules, [&](const Rule* rule) {
      json.member("rule", rule->id);
      json.member("severity", name(rule->level));
      json.member("title", rule->title);
      json.member("explanation", rule->explanation);
      json.key("references").array(references(*rule));
    });
  });
  return json.finish();
}

ExitCode run_rules(const Arguments& arguments) {
  const auto* const given = arguments.find("format");
  const auto format = given != nullptr ? given->string() : "text";
  const auto pattern = arguments.operands.empty() ? "*" : arguments.operands.front();
  const auto rules = rules_matching(Value::word("rules", pattern));
  if (format == "markdown") {
    write_file("-", rule_markdown(rules));
  } else if (format == "json") {
    write_file("-", rule_json(rules));
  } else {
    write_file("-", pattern == rules[0]->id ? rule_explanation(*rules[0]) : rule_lines(rules));
  }
  return ExitCode::ok;
}

}  // namespace

Command rules_command() {
  return {.summary = "List the rules, or explain one",
          .examples = {"msnip rules", "msnip rules report.holdtime", "msnip rules 'his.*'"},
          .operands = {.name = "RULE",
                       .help = "The ID of a rule to explain, or a pattern of those to list",
                       .required = false},
          .options = {{.name = "format",
                       .value = "FORMAT",
                       .help = "How to print them",
                       .letter = 'f',
                       .choices = {"text", "json", "markdown"}}},
          .run = run_rules};
}

}  // namespace msnip::cli
