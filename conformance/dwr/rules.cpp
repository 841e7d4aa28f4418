#include "conformance/dwr/rules.hpp"

namespace msnip::conformance {

ProtocolRules dwr_rules() {
  return {
      {Protocol::dwr},
      {add_dwr_content_rules, add_dwr_querier_rules, add_dwr_reply_rules, add_dwr_unicast_rules},
      {{"dwr.parameters", "no DWR Query was seen, so no border router was judged"},
       {"dwr.response-time", "no DWR reply was due"}}};
}

}  // namespace msnip::conformance
