#include "conformance/membership/rules.hpp"

namespace msnip::conformance::membership {

ProtocolRules rules() {
  return {
      {Protocol::igmp, Protocol::mld},
      {add_format_rules, add_change_rules, add_answer_rules, add_spread_rules, add_futile_rules,
       add_schedule_rules, add_election_rules, add_leave_rules, add_version_rules, add_chronicle},
      {{"query.format", "no Query was seen, so no querier was judged"},
       {"member.answer", "no answer to a Query was seen"},
       {"query.after-leave", "no leave called for a Query"}}};
}

}  // namespace msnip::conformance::membership
