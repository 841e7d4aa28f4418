#include "cli/scenario/membership_roles.hpp"

namespace msnip::cli {
namespace {

/// The keys that both kinds have.
template <class Config>
Config read_membership_keys(Table& table, NodeBasics& node, std::string_view kind) {
  node.defaults.read_robustness(table);
  const Address address = only_address(table, node, kind);
  Config config{address, read_membership_version(table, address.family())};
  if (!node.links.empty()) config.mtu = node.links.front()->mtu;
  return config;
}

}  // namespace

MembershipVersion read_membership_version(Table& table, Family family) {
  const Value* value = table.find("membership-version");
  if (value == nullptr) return MembershipVersion::igmpv3;
  using Choices = std::vector<std::string>;
  const Choices newest_first =
      family == Family::ipv4 ? Choices{"igmpv3", "igmpv2", "igmpv1"} : Choices{"mldv2", "mldv1"};
  return static_cast<MembershipVersion>(3 - value->choice(newest_first));
}

sim::Role read_member_role(Table& table, NodeBasics& node) {
  sim::MemberRole member{read_membership_keys<MemberConfig>(table, node, "a receiver")};
  MemberConfig& config = member.config;
  config.robustness = node.defaults.timers.robustness;
  read_key(table, "repeat-interval", config.repeat_interval, &Value::interval);
  read_key(table, "older-querier-timeout", config.older_querier_timeout, &Value::interval);
  read_key(table, "always-leave", config.always_leaves, &Value::boolean);
  read_key(table, "address-detection", config.address_detection, &Value::duration);
  read_key(table, "groups", member.groups,
           [&](const Value& list) { return node.groups.read(list); });
  return member;
}

sim::Role read_querier_role(Table& table, NodeBasics& node) {
  sim::QuerierRole querier{read_membership_keys<QuerierConfig>(table, node, "a querier")};
  QueryTimers& timers = querier.config.timers;
  timers.robustness = node.defaults.timers.robustness;
  read_key(table, "query-interval", timers.interval, &Value::interval);
  timers.response = usual_response(timers.interval);
  read_key(table, "query-response", timers.response, &Value::interval);
  read_key(table, "last-member-interval", timers.last_member_interval, &Value::interval);
  read_key(table, "data-source", querier.streams.source, &Value::address);
  read_key(table, "data-interval", querier.streams.interval, &Value::interval);
  read_key(table, "data-groups", querier.streams.groups,
           [&](const Value& list) { return node.groups.read(list); });
  return querier;
}

}  // namespace msnip::cli
