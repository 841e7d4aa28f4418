#pragma once

// MSNIP's messages. Here and in the other message headers, a value holds whatever the wire can,
// valid or not. An unset count or length is worked out when the message is encoded.

#include <cstdint>
#include <optional>

#include "msnip/wire/list.hpp"

namespace msnip {

/// Host Interest Solicitation.
struct His {
  std::uint8_t reserved = 0;
  std::uint16_t holdtime = 0;          ///< seconds
  std::optional<std::uint16_t> genid;  ///< in the GenID layout only

  bool operator==(const His&) const = default;
};

enum class RecordType : std::uint8_t { transmit = 1, hold = 2 };

struct Record {
  RecordType type = RecordType::transmit;
  Address group;
  std::uint32_t reserved = 0;

  bool operator==(const Record&) const = default;
};

/// Receiver Membership Report.
struct Report {
  static constexpr std::size_t max_records = 255;

  std::optional<std::uint8_t> count;
  std::optional<std::uint16_t> holdtime;  ///< seconds; in the holdtime layout only
  std::uint16_t reserved = 0;
  List<Record> records;

  bool operator==(const Report&) const = default;
};

/// An IPv4 range as it was sent, which need not be a valid Prefix.
struct Range {
  Address prefix;
  std::uint8_t mask_length = 0;
  std::uint32_t reserved = 0;  ///< in a Range Map only

  bool operator==(const Range&) const = default;
};

/// The Range Map of idmr-01, which idmr-00 calls Group Map.
struct RangeMap {
  std::optional<std::uint8_t> count;
  std::uint32_t holdtime = 0;  ///< seconds
  List<Range> ranges;

  bool operator==(const RangeMap&) const = default;
};

}  // namespace msnip
