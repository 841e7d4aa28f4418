#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace msnip {

/// The numbers that tell messages and options apart. Most were never assigned.
struct CodePoints {
  std::uint16_t igmp_map = 0x23;
  std::uint16_t igmp_his = 0x24;
  std::uint16_t igmp_report = 0x25;
  std::uint16_t icmpv6_his = 202;
  std::uint16_t icmpv6_report = 203;
  std::uint16_t draft_advertisement = 0x24;
  std::uint16_t draft_solicitation = 0x25;
  std::uint16_t draft_termination = 0x26;
  std::uint16_t operation_option = 3;
  std::uint16_t range_option = 4;
  std::uint16_t nd_operation_option = 253;
  std::uint16_t igmp_dwr = 0x21;
  std::uint16_t dwr_port = 644;

  bool operator==(const CodePoints&) const = default;
};

/// Describes one member of CodePoints, so that flags, files and preferences share one list.
struct CodePoint {
  std::string_view name;  ///< such as "igmp-his"
  std::string_view meaning;
  std::uint16_t CodePoints::* member;
  std::uint16_t maximum;
};

std::span<const CodePoint> code_point_table();

}  // namespace msnip
