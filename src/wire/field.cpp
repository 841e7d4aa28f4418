#include "msnip/wire/field.hpp"

#include <array>

namespace msnip {

std::string_view name(Field field) {
  static constexpr auto names =
      std::to_array<std::string_view>({"type",           "code",
                                       "checksum",       "reserved",
                                       "count",          "holdtime",
                                       "genid",          "record",
                                       "record_type",    "group",
                                       "range",          "prefix",
                                       "mask_length",    "interval",
                                       "query_interval", "robustness",
                                       "unused",         "option",
                                       "option_type",    "option_length",
                                       "option_data",    "hop_limit",
                                       "flags",          "lifetime",
                                       "reachable_time", "retransmit_time",
                                       "source_port",    "destination_port",
                                       "length",         "dwr_type",
                                       "response_time",  "priority",
                                       "item",           "source",
                                       "source_entry",   "address_family",
                                       "encoding",       "upstream",
                                       "join_count",     "prune_count",
                                       "trailing"});
  static_assert(names.size() == static_cast<std::size_t>(Field::trailing) + 1);
  return names.at(static_cast<std::size_t>(field));
}

}  // namespace msnip
