#include "conformance/rules/families.hpp"

namespace msnip::conformance {

std::vector<FamilyPointer> make_families(World& world) {
  std::vector<FamilyPointer> families;
  // Families hear of an event in this order, and the manual lists their rules in it.
  for (const auto make : {
           message_rules,
           link_rules,
           his_rules,
           host_rules,
           record_rules,
           interest_rules,
           announcement_rules,
           receiver_rules,
           map_rules,
           offer_rules,
           neighbour_rules,
           mrd_rules,
           proxy_rules,
           dwr_rules,
       }) {
    families.push_back(make(world));
  }
  return families;
}

}  // namespace msnip::conformance
