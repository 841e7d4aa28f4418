#include "cli/output/escape.hpp"

#include <fmt/format.h>

#include <array>
#include <bit>
#include <cstdint>
#include <optional>

#include "replay/shell_word.hpp"

namespace msnip::cli {
namespace {

struct Character {
  std::string_view bytes;
  std::optional<char32_t> code;  ///< unset for a byte that is not UTF-8

  [[nodiscard]] bool harmless() const {
    if (!code) return false;
    const auto between = [c = *code](char32_t low, char32_t high) { return low <= c && c <= high; };
    return !between(0, 0x1f) && !between(0x7f, 0x9f) && !between(0x2028, 0x202e) &&
           !between(0x2066, 0x2069) && !between(0xfffe, 0xffff);
  }
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const auto size = static_cast<std::size_t>(std::countl_one(lead));
  if (size == 0) return {text.substr(0, 1), lead};
  const Character stray{text.substr(0, 1)};
  if (size == 1 || size > 4 || size > text.size()) return stray;
  char32_t code = lead & (0x7fU >> size);
  for (const char next : text.substr(1, size - 1)) {
    const auto byte = static_cast<unsigned char>(next);
    if (byte >> 6U != 2) return stray;
    code = code << 6U | (byte & 0x3fU);
  }
  constexpr std::array<char32_t, 3> least{0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  if (code < least.at(size - 2) || code > 0x10ffff || surrogate) return stray;
  return {text.substr(0, size), code};
}

void for_each_character(std::string_view text, const auto& take) {
  while (!text.empty()) {
    const auto character = first_character(text);
    take(character);
    text.remove_prefix(character.bytes.size());
  }
}

}  // namespace

std::string printable(std::string_view text) {
  std::string out;
  for_each_character(text, [&](const Character& character) {
    if (character.harmless()) {
      out += character.bytes;
      return;
    }
    for (const char byte : character.bytes) {
      out += fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
    }
  });
  return out;
}

std::string markup(std::string_view text) {
  std::string out;
  for (const char c : printable(text)) {
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
      out += c;
    } else {
      out += fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return out;
}

std::string shell_word(std::string_view text) {
  if (printable(text) == text) return msnip::shell_word(std::string(text));
  std::string escaped;
  for (const char c : text) {
    if (c == '\'' || c == '\\') escaped += '\\';
    escaped += c;
  }
  return fmt::format("$'{}'", printable(escaped));
}

std::string json_string(std::string_view text) {
  std::string out = "\"";
  for_each_character(text, [&](const Character& character) {
    if (!character.harmless()) {
      out += fmt::format("\\u{:04x}", std::uint32_t{character.code.value_or(0xfffd)});
      return;
    }
    if (character.code == U'"' || character.code == U'\\') out += '\\';
    out += character.bytes;
  });
  return out + '"';
}

}  // namespace msnip::cli
