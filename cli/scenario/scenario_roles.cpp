#include "cli/scenario/scenario_roles.hpp"

#include <array>

#include "cli/scenario/dwr_roles.hpp"
#include "cli/scenario/membership_roles.hpp"

namespace msnip::cli {
namespace {

Duration read_hold_off(const Value& value) {
  return value.is_string() && value.string() == "forever" ? Duration::max() : value.duration();
}

sim::Role read_host_role(Table& table, NodeBasics& node) {
  NodeDefaults& own = node.defaults;
  own.read_dialect(table);
  own.read_robustness(table);
  own.read_host_timers(table);
  sim::HostRole host{{own.revision, node.addresses, own.timers, own.code_points}};
  read_key(table, "pad-his", host.config.pad_his, &Value::boolean);
  read_key(table, "suppress-his", host.config.suppress_his, &Value::boolean);
  read_key(table, "filter", host.config.filter, &Value::boolean);
  read_key(table, "answer-queries", host.config.answer_queries, &Value::boolean);
  read_key(table, "hold-off", host.config.hold_off, read_hold_off);
  read_key(table, "data-interval", host.traffic.interval, &Value::interval);
  read_key(table, "groups", host.groups, [&](const Value& list) { return node.groups.read(list); });
  if (const Value* legacy = table.find("legacy-groups")) {
    for (const Value& group : bounded_list(*legacy, 16)) {
      host.traffic.legacy_groups.push_back(group.address());
    }
  }
  return host;
}

sim::Role read_router_role(Table& table, NodeBasics& node) {
  NodeDefaults& own = node.defaults;
  own.read_dialect(table);
  own.read_robustness(table);
  own.read_router_timers(table);
  RouterConfig router{
      .revision = own.revision, .timers = own.timers, .code_points = own.code_points};
  for (const Address& address : node.addresses) {
    const std::size_t port = router.interfaces.size();
    router.interfaces.push_back({address});
    if (port < node.links.size()) router.interfaces.back().mtu = node.links[port]->mtu;
  }
  read_key(table, "range", router.range, read_range);
  read_key(table, "advertisement-interval", router.advertisement_interval, &Value::interval);
  read_key(table, "query-interval", router.query_interval, &Value::interval);
  read_key(table, "query-response", router.query_response, &Value::interval);
  router.membership_version = read_membership_version(table, node.addresses.front().family());
  read_key(table, "router-lifetime", router.router_lifetime, &Value::duration);
  read_key(table, "routerless", router.routerless, &Value::boolean);
  return router;
}

sim::Role read_proxy_role(Table& table, NodeBasics& node) {
  node.defaults.read_dialect(table);
  if (node.addresses.size() != 2) {
    table.at("address").fail("a proxy has two, the upstream one first");
  }
  ProxyConfig proxy{node.defaults.revision, node.addresses[0], node.addresses[1],
                    node.defaults.code_points};
  read_key(table, "advertisement-interval", proxy.advertisement_interval, &Value::interval);
  return proxy;
}

sim::Role read_receiver_role(Table& table, NodeBasics& node) {
  const Value* upstream = table.find("pim-upstream");
  if (upstream == nullptr) return read_member_role(table, node);
  node.defaults.read_robustness(table);
  return sim::JoinerRole{only_address(table, node, "a receiver"), upstream->address()};
}

}  // namespace

Address only_address(Table& table, const NodeBasics& node, std::string_view kind) {
  if (node.addresses.size() != 1) table.at("address").fail(std::string(kind) + " has only one");
  return node.addresses.front();
}

std::span<const NodeKind> node_kinds() {
  // Nodes that start at the same time start in this order.
  static constexpr auto kinds = std::to_array<NodeKind>({
      {"router", sim::Device::router, read_router_role},
      {"querier", sim::Device::querier, read_querier_role},
      {"proxy", sim::Device::proxy, read_proxy_role},
      {"host", sim::Device::host, read_host_role},
      {"receiver", sim::Device::member, read_receiver_role},
      {"border", sim::Device::dwr_border, read_border_role},
      {"interior", sim::Device::dwr_interior, read_interior_role},
  });
  return kinds;
}

}  // namespace msnip::cli
