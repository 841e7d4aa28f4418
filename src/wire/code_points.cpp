#include "msnip/wire/code_points.hpp"

#include <array>

namespace msnip {

std::span<const CodePoint> code_point_table() {
  using C = CodePoints;
  static constexpr auto table = std::to_array<CodePoint>({
      {"igmp-map", "IGMP type of a Range Map", &C::igmp_map, 0xff},
      {"igmp-his", "IGMP type of an HIS", &C::igmp_his, 0xff},
      {"igmp-report", "IGMP type of a Report", &C::igmp_report, 0xff},
      {"icmpv6-his", "ICMPv6 type of an HIS", &C::icmpv6_his, 0xff},
      {"icmpv6-report", "ICMPv6 type of a Report", &C::icmpv6_report, 0xff},
      {"draft-advertisement", "IGMP type of a pre-RFC Advertisement", &C::draft_advertisement,
       0xff},
      {"draft-solicitation", "IGMP type of a pre-RFC Solicitation", &C::draft_solicitation, 0xff},
      {"draft-termination", "IGMP type of a pre-RFC Termination", &C::draft_termination, 0xff},
      {"operation-option", "Discovery option type of MSNIP Operation", &C::operation_option, 0xff},
      {"range-option", "Discovery option type of SSM Range", &C::range_option, 0xff},
      {"nd-operation-option", "ND option type of MSNIP Operation", &C::nd_operation_option, 0xff},
      {"igmp-dwr", "IGMP type of dwr-00 and dwr-01", &C::igmp_dwr, 0xff},
      {"dwr-port", "UDP port of dwr-02 to dwr-05", &C::dwr_port, 0xffff},
  });
  return table;
}

}  // namespace msnip
