#include "cli/input/nearest.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>
#include <vector>

#include "cli/output/escape.hpp"

namespace msnip::cli {
namespace {

constexpr std::size_t longest_word = 60;
constexpr std::size_t most_listed = 15;

/// Levenshtein's, blind to case.
std::size_t edit_distance(std::string_view word, std::string_view name) {
  std::vector<std::size_t> row(name.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : word.substr(0, longest_word)) {
    auto diagonal = row[0]++;
    for (std::size_t i = 0; i < name.size(); ++i) {
      const bool same = std::tolower(static_cast<unsigned char>(c)) ==
                        std::tolower(static_cast<unsigned char>(name[i]));
      const auto best = std::min({row[i] + 1, row[i + 1] + 1, diagonal + (same ? 0 : 1)});
      diagonal = std::exchange(row[i + 1], best);
    }
  }
  return row.back();
}

/// A flag's dashes make it no more like another.
std::string_view without_dashes(std::string_view word) {
  return word.substr(std::min(word.find_first_not_of('-'), word.size()));
}

/// Such as "holdtime" of "his.holdtime".
bool is_part(std::string_view word, std::string_view name) {
  word = without_dashes(word);
  return word.size() >= 3 && name.find(word) != std::string_view::npos;
}

/// Part of a name counts as a small slip.
std::size_t unlikeness(std::string_view word, std::string_view name) {
  const auto distance = edit_distance(without_dashes(word), without_dashes(name));
  return is_part(word, name) ? std::min<std::size_t>(distance, 2) : distance;
}

}  // namespace

std::string quote(std::string_view text) {
  return fmt::format("\"{}{}\"", printable(text.substr(0, longest_word)),
                     text.size() > longest_word ? "..." : "");
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

bool resembles(std::string_view word, std::string_view name) {
  name = without_dashes(name);
  return edit_distance(without_dashes(word), name) <= (name.size() < 5 ? 1 : 2);
}

const std::string& nearest(std::string_view word, std::span<const std::string> names) {
  return *std::ranges::min_element(names, {},
                                   [&](const auto& name) { return unlikeness(word, name); });
}

std::string suggestion(std::string_view word, std::span<const std::string> names) {
  std::vector<std::string> near;
  for (const auto& name : names) {
    if (resembles(word, name) || is_part(word, name)) near.push_back(name);
  }
  return near.empty() ? "" : fmt::format("; did you mean \"{}\"?", nearest(word, near));
}

std::string unknown(std::string_view noun, std::string_view word,
                    std::span<const std::string> names) {
  auto text = fmt::format("unknown {} {}", noun, quote(word));
  if (names.empty()) return text + "; there are none";
  const auto advice = suggestion(word, names);
  if (!advice.empty() || names.size() > most_listed) return text + advice;
  return fmt::format("{}; use one of: {}", text, fmt::join(names, ", "));
}

}  // namespace msnip::cli
