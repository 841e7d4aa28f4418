#include "cli/input/nearest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>
#include <vector>

#include "cli/output/escape.hpp"

namespace msnip::cli {
namespace {

constexpr std::size_t longest_word = 60;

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

/// Part of a name, such as "holdtime" for "his.holdtime", counts as a small slip.
std::size_t unlikeness(std::string_view word, std::string_view name) {
  const auto distance = edit_distance(word, name);
  const bool part = word.size() >= 3 && name.find(word) != std::string_view::npos;
  return part ? std::min<std::size_t>(distance, 2) : distance;
}

}  // namespace

std::string quote(std::string_view text) {
  return fmt::format("\"{}{}\"", printable(text.substr(0, longest_word)),
                     text.size() > longest_word ? "..." : "");
}

bool resembles(std::string_view word, std::string_view name) {
  return edit_distance(word, name) <= (name.size() < 5 ? 1 : 2);
}

const std::string& nearest(std::string_view word, std::span<const std::string> names) {
  return *std::ranges::min_element(names, {},
                                   [&](const auto& name) { return unlikeness(word, name); });
}

std::string unknown(std::string_view noun, std::string_view word,
                    std::span<const std::string> names) {
  auto text = fmt::format("unknown {} {}", noun, quote(word));
  if (names.empty()) return text + "; there are none";
  const auto& best = nearest(word, names);
  if (resembles(word, best) || best.find(word) != std::string::npos)
    return fmt::format("{}; did you mean \"{}\"?", text, best);
  if (names.size() <= 10) return fmt::format("{}; use one of: {}", text, fmt::join(names, ", "));
  return fmt::format("{}; the nearest is \"{}\"", text, best);
}

}  // namespace msnip::cli
