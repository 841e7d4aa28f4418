#include "conformance/msnip/rules.hpp"

namespace msnip::conformance {

ProtocolRules msnip_rules() {
  return {{Protocol::msnip},
          {add_format_rules, add_link_rules, add_his_rules, add_data_rules, add_record_rules,
           add_interest_rules, add_repeat_rules, add_refresh_rules, add_transmit_rules,
           add_hold_rules, add_map_rules},
          {{"his.interval", "no HIS was seen, so no host was judged"},
           {"report.unrequested", "no Report was seen, so no router was judged"},
           {"report.missing-transmit", "no join of a source was seen"},
           {"report.missing-hold", "no leave was judged", "--all-links"},
           {"host.data-on-hold", "no data was seen"}}};
}

}  // namespace msnip::conformance
