#include "cli/messages/key_reader.hpp"

#include <charconv>

#include "cli/input/nearest.hpp"

namespace msnip::cli {

std::vector<std::uint8_t> hex_bytes(const Value& value) {
  std::vector<std::uint8_t> bytes;
  for (std::string_view rest = value.string(); !rest.empty();) {
    if (rest.front() == ' ' || rest.front() == ':') {
      rest.remove_prefix(1);
      continue;
    }
    const std::string pair(rest.substr(0, 2));
    const auto* const end = pair.data() + pair.size();
    if (std::from_chars(pair.data(), end, bytes.emplace_back(), 16).ptr - pair.data() != 2) {
      value.fail("expected pairs of hexadecimal digits, found " + quote(pair));
    }
    rest.remove_prefix(2);
  }
  return bytes;
}

std::size_t KeyReader::index_of(const Value& value, Names names) {
  std::vector<std::string> valid(names.begin(), names.end());
  std::erase(valid, "");
  const auto& chosen = valid[value.choice(valid)];
  return static_cast<std::size_t>(std::ranges::find(names, chosen) - names.begin());
}

}  // namespace msnip::cli
