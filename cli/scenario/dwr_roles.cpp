#include "cli/scenario/dwr_roles.hpp"

namespace msnip::cli {
namespace {

dwr::StationConfig read_station(Table& table, NodeBasics& node) {
  NodeDefaults& own = node.defaults;
  // A draft of MSNIP at the top of the file is meant for the other nodes.
  if (!revisions::dwr.overlaps(own.revision)) own.revision = dwr::StationConfig{}.revision;
  own.read_dialect(table);
  if (node.addresses.size() != 1) table.at("address").fail("a DWR router has only one");
  dwr::StationConfig config{node.addresses.front(), own.revision, own.code_points};
  if (!node.links.empty()) config.mtu = node.links.front()->mtu;
  config.timers.robustness = own.timers.robustness;
  return config;
}

}  // namespace

sim::Role read_border_role(Table& table, NodeBasics& node) {
  node.defaults.read_robustness(table);
  dwr::BorderConfig border{read_station(table, node)};
  read_key(table, "query-interval", border.timers.query_interval, &Value::interval);
  read_key(table, "query-response", border.timers.response, &Value::interval);
  read_key(table, "fast-response", border.timers.fast_response, &Value::interval);
  read_key(table, "round-trip", border.timers.round_trip, &Value::duration);
  read_key(table, "priority", border.priority, &Value::integer<std::uint8_t>);
  read_key(table, "offer-masks", border.offers_masks, &Value::boolean);
  read_key(table, "unicast-replies", border.unicast_replies, &Value::boolean);
  read_key(table, "trust-leaves", border.trusts_leaves, &Value::boolean);
  return border;
}

sim::Role read_interior_role(Table& table, NodeBasics& node) {
  sim::DwrInteriorRole interior{{read_station(table, node)}};
  read_key(table, "groups", interior.groups,
           [&](const Value& list) { return node.groups.read(list); });
  read_key(table, "track-members", interior.config.tracks_members, &Value::boolean);
  read_key(table, "authoritative", interior.config.authoritative, &Value::boolean);
  read_key(table, "use-masks", interior.config.uses_masks, &Value::boolean);
  return interior;
}

}  // namespace msnip::cli
