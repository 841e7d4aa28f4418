#include "src/wire/quantities.hpp"

#include <algorithm>
#include <array>
#include <locale>
#include <sstream>
#include <string>
#include <utility>

namespace msnip {

// Before version 20, libc++ has no from_chars for a double.
std::optional<double> parse_real(std::string_view text) {
  if (text.starts_with('+') || text.find_first_not_of("0123456789.eE+-") != std::string_view::npos)
    return std::nullopt;
  std::istringstream digits{std::string(text)};
  digits.imbue(std::locale::classic());
  double number = 0;
  return digits >> number && digits.eof() ? std::optional(number) : std::nullopt;
}

std::optional<double> parse_seconds(std::string_view text) {
  constexpr auto units = std::to_array<std::pair<std::string_view, double>>(
      {{"us", 1e-6}, {"ms", 1e-3}, {"s", 1}, {"min", 60}, {"m", 60}, {"h", 3600}, {"", 1}});
  const auto& [suffix, scale] =
      *std::ranges::find_if(units, [&](const auto& unit) { return text.ends_with(unit.first); });
  text.remove_suffix(suffix.size());
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  const auto number = parse_real(text.substr(0, text.find_last_not_of(' ') + 1));
  return number ? std::optional(*number * scale) : std::nullopt;
}

}  // namespace msnip
