#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <variant>

#include "msnip/wire/address.hpp"

namespace msnip {

/// The fields of all messages, and the items that group them.
enum class Field : std::uint8_t {
  type,
  code,
  checksum,
  reserved,
  count,
  holdtime,
  genid,
  record,  // item
  record_type,
  group,
  range,  // item
  prefix,
  mask_length,
  interval,
  query_interval,
  robustness,
  unused,
  option,  // item
  option_type,
  option_length,
  option_data,
  hop_limit,
  flags,
  lifetime,
  reachable_time,
  retransmit_time,
  source_port,
  destination_port,
  length,
  dwr_type,
  response_time,
  priority,
  item,  // item
  source,
  source_entry,  // item
  address_family,
  encoding,
  upstream,
  join_count,
  prune_count,
  trailing,
};

/// The enumerator's own name, such as "mask_length".
std::string_view name(Field field);

/// One field, where it lies in the IP payload.
struct FieldValue {
  Field field;
  std::size_t offset;
  std::size_t size;
  std::variant<std::uint32_t, Address, Bytes> value;
};

/// Hears of a message's fields in wire order. The fields of one item of a list, such as a record,
/// come between enter() and leave().
class FieldVisitor {
 public:
  virtual ~FieldVisitor() = default;
  virtual void field(const FieldValue& value) = 0;
  virtual void enter(Field item, std::size_t offset) = 0;
  virtual void leave(std::size_t end) = 0;
};

/// Why a message could not be read to its end.
struct Fault {
  enum class Cause : std::uint8_t {
    too_short,  ///< the sender left the field out
    cut,        ///< the capture left it out
    invalid,    ///< its value leaves the rest unreadable
  };

  Field field;
  std::size_t offset;
  Cause cause;

  bool operator==(const Fault&) const = default;
};

}  // namespace msnip
