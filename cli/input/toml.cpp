#include "cli/input/toml.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

#include "cli/error.hpp"
#include "cli/input/nearest.hpp"
#include "cli/output/escape.hpp"

namespace msnip::cli {
namespace {

constexpr std::size_t max_toml_size = 4 << 20;
constexpr int max_toml_depth = 32;

/// Mends or refuses what toml++ would stumble on: a comment in a Windows code page, and a dotted
/// key so long that it would exhaust the stack.
std::string vetted(const std::string& line, const TextFile& file) {
  int dots = 0;
  char quotation = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char c = line[at];
    if (quotation != 0) {
      if (c == quotation) quotation = 0;
      if (c == '\\' && quotation == '"') ++at;
    } else if (c == '"' || c == '\'') {
      quotation = c;
    } else if (c == '#') {
      return line.substr(0, at) + printable(line.substr(at));
    } else if (c == ',') {
      dots = 0;
    } else if (c == '.' && ++dots > max_toml_depth) {
      throw Error(file.place() + ": a key has too many parts");
    }
  }
  return line;
}

std::string whole_text(TextFile& file) {
  std::string text;
  while (const auto line = file.line()) {
    text.append(vetted(*line, file)).push_back('\n');
    if (text.size() > max_toml_size) {
      throw Error(fmt::format("{}: the file is over the limit of {} MiB", file.name(),
                              max_toml_size >> 20));
    }
  }
  return text;
}

Value from_toml(const toml::node& node, const std::string& file, const std::string& key,
                int depth) {
  auto place = fmt::format("{}:{}", file, std::max(node.source().begin.line, 1U));
  if (depth > max_toml_depth) throw Error(place + ": values are nested too deeply");
  Value::Content content;
  if (const auto* table = node.as_table()) {
    std::vector<std::pair<const toml::key*, const toml::node*>> entries;
    for (const auto& [name, member] : *table) entries.emplace_back(&name, &member);
    std::ranges::sort(entries, [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    auto& items = content.emplace<Value::Members>().items;
    for (const auto& [name, member] : entries) {
      items.push_back(from_toml(*member, file, std::string(name->str()), depth + 1));
    }
  } else if (const auto* array = node.as_array()) {
    auto& items = content.emplace<Value::Array>().items;
    for (const auto& item : *array) items.push_back(from_toml(item, file, key, depth + 1));
  } else if (const auto* text = node.as_string()) {
    content = text->get();
  } else if (const auto* whole = node.as_integer()) {
    content = whole->get();
  } else if (const auto* real = node.as_floating_point()) {
    content = real->get();
  } else if (const auto* truth = node.as_boolean()) {
    content = truth->get();
  }
  return {std::move(place), key, std::move(content)};
}

std::string_view line_of(std::string_view text, std::size_t number) {
  while (number-- > 1) text.remove_prefix(text.find('\n') + 1);
  return text.substr(0, text.find('\n'));
}

Value parse_toml(TextFile& file) {
  const auto text = whole_text(file);
  try {
    return from_toml(toml::parse(text), file.name(), "", 0);
  } catch (const toml::parse_error& error) {
    const auto line = error.source().begin.line;
    throw Error(fmt::format("{}:{}: not TOML at {}: {}", file.name(), line,
                            quote(line_of(text, line)), error.description()));
  }
}

}  // namespace

void read_toml(TextFile file, const std::function<void(Table&)>& read) {
  parse_toml(file).table([&](Table& table) {
    table.check_version("version");
    read(table);
  });
}

}  // namespace msnip::cli
