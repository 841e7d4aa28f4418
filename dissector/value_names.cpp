#include "dissector/value_names.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <map>
#include <string_view>
#include <vector>

namespace msnip::dissector {
namespace {

using Names = std::vector<value_string>;

/// Before 4.4 a filter takes a name for the first number that has it. So there a name of several
/// numbers is first given to a key, which lies beyond every byte.
constexpr bool names_need_keys = wireshark_series < 404;
constexpr std::uint32_t first_key = 0x100;

value_string named(auto number, std::string_view name) {
  return {static_cast<std::uint32_t>(number), g_intern_string(std::string(name).c_str())};
}

/// The types of these messages in each family, as the codec writes them.
Names types_of(std::initializer_list<Body> bodies, Family family, const CodePoints& points) {
  const Address any = *Address::parse(family == Family::ipv4 ? "0.0.0.0" : "::");
  Names names;
  for (const Body& body : bodies) {
    const Outgoing datagram = encode({body}, envelope(body, any, any), points);
    names.push_back(named(datagram.view().payload.front(), name(body)));
  }
  return names;
}

Names operator+(Names first, const Names& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Names keys_for(const Names& names) {
  Names keys;
  for (const value_string& entry : names) {
    if (std::ranges::count(names, entry.strptr, &value_string::strptr) > 1 &&
        std::ranges::count(keys, entry.strptr, &value_string::strptr) == 0) {
      keys.push_back({first_key + entry.value, entry.strptr});
    }
  }
  return keys;
}

/// The names that Wireshark had for a field of its own come last, so filters still know them.
void set_names(const char* field, const Names& names) {
  struct Table {
    Names stock;
    Names current;
  };
  static std::map<std::string_view, Table> tables;

  header_field_info* info = proto_registrar_get_byname(field);
  const auto [entry, added] = tables.try_emplace(field);
  auto& [stock, current] = entry->second;
  if (added && info->strings != nullptr) {
    for (const auto* old = static_cast<const value_string*>(info->strings); old->strptr != nullptr;
         ++old) {
      stock.push_back(*old);
    }
  }
  current = (names_need_keys ? keys_for(names) : Names()) + names + stock;
  current.push_back({});
  info->strings = current.data();
}

}  // namespace

const char* option_name(DiscoveryOption::Kind kind) {
  constexpr std::array names{"unknown", "Query Interval", "Robustness", "MSNIP Operation",
                             "SSM Range"};
  return names.at(static_cast<std::size_t>(kind));
}

void name_values(const CodePoints& points) {
  using enum DiscoveryOption::Kind;
  constexpr auto draft = DiscoveryFormat::draft;
  const auto in_both = [&](std::initializer_list<Body> bodies) {
    return types_of(bodies, Family::ipv4, points) + types_of(bodies, Family::ipv6, points);
  };

  set_names("msnip.type",
            in_both({His{}, Report{}}) + types_of({RangeMap{}}, Family::ipv4, points));
  set_names("msnip.rec_type",
            {named(RecordType::transmit, "Transmit"), named(RecordType::hold, "Hold")});
  set_names("msnip.option", {named(points.nd_operation_option, option_name(operation))});
  set_names("mrdisc.type",
            in_both({Advertisement{}, Solicitation{}, Termination{}}) +
                types_of({Advertisement{draft}, Solicitation{draft}, Termination{draft}},
                         Family::ipv4, points));
  set_names("mrdisc.option", {named(points.operation_option, option_name(operation)),
                              named(points.range_option, option_name(ssm_range))});
  set_names("dwr.type", {named(DwrType::query, "Query"), named(DwrType::report, "Report"),
                         named(DwrType::leave, "Leave"),
                         named(DwrType::non_authoritative_leave, "Non-authoritative Leave")});
  set_names("dwr.option", {named(DwrOptionNumber::padding, "Padding"),
                           named(DwrOptionNumber::group_mask, "Group Mask"),
                           named(DwrOptionNumber::unicast_reply, "Unicast Reply")});
  set_names("dwr.checksum.status",
            {named(PROTO_CHECKSUM_E_BAD, "Bad"), named(PROTO_CHECKSUM_E_GOOD, "Good"),
             named(PROTO_CHECKSUM_E_UNVERIFIED, "Unverified")});
}

void match_by_name(proto_item* item, int field, std::uint32_t number) {
  const header_field_info* info = proto_registrar_get_nth(static_cast<unsigned>(field));
  if (!names_need_keys || item == nullptr || info->ref_type != HF_REF_TYPE_DIRECT) return;
  const auto* names = static_cast<const value_string*>(info->strings);
  const char* name = try_val_to_str(number, names);
  const std::uint32_t key = name != nullptr ? str_to_val(name, names, number) : number;
  if (key == number) return;
  // Filters keep a list of their own, so they see an item that has left the tree, and is not
  // printed.
  proto_tree_add_uint(proto_item_add_subtree(item, 0), field, nullptr, 0, 0, key);
  item->first_child = item->last_child = nullptr;
}

}  // namespace msnip::dissector
