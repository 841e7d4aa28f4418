#include "cli/scenario/scenario_values.hpp"

#include "src/wire/big_endian.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {

void NodeDefaults::read_dialect(Table& table) {
  read_key(table, "draft", revision, &Value::revision);
  for (const CodePoint& point : code_point_table()) {
    read_key(table, point.name, code_points.*point.member, [&](const Value& value) {
      return static_cast<std::uint16_t>(value.integer(0, point.maximum));
    });
  }
}

void NodeDefaults::read_robustness(Table& table) {
  read_key(table, "robustness", timers.robustness,
           [](const Value& value) { return static_cast<unsigned>(value.integer(1, 255)); });
}

void NodeDefaults::read_host_timers(Table& table) {
  read_key(table, "his-interval", timers.his_interval, &Value::interval);
  read_key(table, "startup-interval", timers.startup_interval, &Value::interval);
}

void NodeDefaults::read_router_timers(Table& table) {
  read_key(table, "map-interval", timers.map_interval, &Value::interval);
  read_key(table, "report-interval", timers.report_interval, &Value::interval);
}

std::vector<Address> GroupLists::read(const Value& list) {
  std::vector<Address> groups;
  for (const Value& item : list.list()) {
    const bool block = item.string().find('/') != std::string::npos;
    const Address first = block ? item.prefix().address() : item.address();
    if (!first.is_multicast()) item.fail(fmt::format("{} is not a multicast address", first));

    const std::size_t size = address_size(first.family());
    const std::size_t bits = block ? 8 * size - item.prefix().length() : 0;
    const std::size_t count = std::size_t{1} << std::min<std::size_t>(bits, 24);
    total_ += count;
    if (total_ > max_groups) {
      item.fail(fmt::format("the scenario passes the limit of {} groups", max_groups));
    }
    auto bytes = first.bytes();
    const std::uint64_t low = big_endian(bytes, size - 4, 4);
    for (std::size_t i = 0; i < count; ++i) {
      put_big_endian(bytes, size - 4, 4, low + i);
      groups.push_back(Address::from_bytes(first.family(), bytes));
    }
  }
  return groups;
}

GroupRange read_range(const Value& list) {
  std::vector<Prefix> prefixes;
  for (const Value& item : list.list()) {
    for (const Prefix& prefix : item.prefixes()) prefixes.push_back(prefix);
  }
  return GroupRange(std::move(prefixes));
}

std::vector<Value> bounded_list(const Value& list, std::size_t most) {
  std::vector<Value> items = list.list();
  if (items.size() > most) {
    list.fail(fmt::format("there are {}, and the limit is {}", items.size(), most));
  }
  return items;
}

}  // namespace msnip::cli
