#pragma once

// Domain Wide Reports.

#include <cstdint>
#include <optional>

#include "msnip/wire/datagram.hpp"
#include "msnip/wire/list.hpp"

namespace msnip {

enum class DwrFormat : std::uint8_t {
  dwr_00,
  dwr_01,
  udp,  ///< dwr-02 to dwr-05
};

enum class DwrType : std::uint8_t { query, report, leave, non_authoritative_leave };

enum class DwrOptionNumber : std::uint8_t { padding, group_mask, unicast_reply };

/// A group or an option. An option belongs to the group before it, or else to the message.
struct DwrItem {
  static constexpr std::uint8_t s_bit = 0x02;
  static constexpr std::uint8_t i_bit = 0x01;

  std::optional<Address> group;  ///< if set, the other members are unused
  DwrOptionNumber option = DwrOptionNumber::padding;
  std::uint8_t flags = 0;
  std::optional<std::uint16_t> length;  ///< 32-bit words
  Bytes data;

  bool operator==(const DwrItem& other) const;
};

struct Dwr {
  DwrFormat format = DwrFormat::udp;
  DwrType type = DwrType::query;
  std::optional<std::uint16_t> source_port;  ///< UDP only; unset, the DWR port
  std::optional<std::uint16_t> udp_length;   ///< UDP only
  std::uint32_t reserved = 0;                ///< before the type in UDP; the last 16 bits in dwr-00
  std::uint16_t response_time = 0;           ///< in response_unit(format)
  std::uint8_t query_interval = 0;           ///< in dwr_interval_unit; Queries from dwr-01 on
  std::uint8_t robustness = 0;               ///< Queries from dwr-01 on
  std::uint32_t query_reserved = 0;          ///< UDP Queries only
  std::uint8_t priority = 0;                 ///< UDP Queries only
  List<DwrItem> items;

  bool operator==(const Dwr&) const = default;
};

inline constexpr Duration dwr_interval_unit = std::chrono::seconds(10);

constexpr Duration response_unit(DwrFormat format) {
  return std::chrono::milliseconds(format == DwrFormat::dwr_00 ? 100 : 10);
}

}  // namespace msnip
