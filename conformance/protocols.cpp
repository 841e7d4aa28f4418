#include "conformance/protocols.hpp"

#include <algorithm>
#include <array>

#include "conformance/discovery/rules.hpp"
#include "conformance/dwr/rules.hpp"
#include "conformance/membership/rules.hpp"
#include "conformance/msnip/rules.hpp"

namespace msnip::conformance {

std::span<const ProtocolRules> protocol_list() {
  static const std::array list{msnip_rules(), discovery_rules(), dwr_rules(), membership::rules()};
  return list;
}

void enrol(World& world) {
  for (const ProtocolRules& protocol : protocol_list()) {
    const auto asked = [&](Protocol name) { return world.judges(name); };
    if (std::ranges::none_of(protocol.asked_by, asked)) continue;
    for (const auto add : protocol.families) add(world);
  }
}

}  // namespace msnip::conformance
