#include "conformance/discovery/rules.hpp"

namespace msnip::conformance {

ProtocolRules discovery_rules() {
  return {{Protocol::msnip},
          {add_offer_rules, add_neighbour_rules, add_mrd_rules, add_proxy_rules}};
}

Document discovery_document(const Message& message) {
  return std::visit(
      [](const auto& body) -> Document {
        if constexpr (requires { body.format == DiscoveryFormat::draft; }) {
          return body.format == DiscoveryFormat::draft ? &Rule::Sections::mrdisc_06
                                                       : &Rule::Sections::rfc4286;
        }
        return nullptr;
      },
      message.body);
}

}  // namespace msnip::conformance
