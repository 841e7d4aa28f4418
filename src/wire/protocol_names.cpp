#include "src/wire/protocol_names.hpp"

#include <cstddef>

namespace msnip {

std::string_view protocol_name(Protocol protocol) {
  constexpr auto names =
      std::to_array<std::string_view>({"other", "msnip", "mrd", "nd", "dwr", "igmp", "mld", "pim"});
  return names.at(static_cast<std::size_t>(protocol));
}

std::optional<std::vector<Protocol>> parse_protocols(std::string_view word) {
  std::vector<Protocol> named;
  for (const Protocol protocol : judged_protocols) {
    if (word == "all" || word == protocol_name(protocol)) named.push_back(protocol);
  }
  return named.empty() ? std::nullopt : std::optional(named);
}

}  // namespace msnip
