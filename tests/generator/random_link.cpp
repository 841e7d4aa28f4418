#include "tests/generator/random_link.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "tests/generator/dice.hpp"

namespace msnip::sim {
namespace {

/// What a fault needs in order to show. What is unset is drawn.
struct Occasion {
  std::optional<Family> family;
  std::optional<MembershipVersion> link = MembershipVersion::igmpv3;
  bool loses_election = false;
};

Occasion occasion_for(const NamedFault& fault) {
  using enum MembershipVersion;
  static const std::map<std::string_view, Occasion> special{
      {"bad-checksum", {.link = {}}},
      {"hop-limit", {.link = {}}},
      {"no-precedence", {Family::ipv4}},
      {"no-address", {Family::ipv6, {}}},
      {"no-suppression", {.link = igmpv2}},
      {"ignores-older-querier", {.link = igmpv2}},
      {"ignores-igmpv1-querier", {Family::ipv4, igmpv1}},
      {"leaves-under-igmpv1", {Family::ipv4, igmpv1}},
      {"ignores-election", {.loses_election = true}},
      {"early-takeover", {.loses_election = true}},
      {"asks-as-non-querier", {.loses_election = true}},
  };
  const auto found = special.find(fault.name);
  return found == special.end() ? Occasion{} : found->second;
}

/// No expression here draws twice, unless the language fixes the order.
class LinkGenerator : Dice {
 public:
  LinkGenerator(std::uint64_t seed, const Occasion& occasion)
      : Dice(seed),
        family_(occasion.family.value_or(pick<Family>({Family::ipv4, Family::ipv6}))),
        version_(occasion.link.value_or(draw_version())) {
    scenario_.seed = seed;
    if (random_.chance(0.4)) timers_.robustness = number(2, 4);
    if (random_.chance(0.6)) timers_.interval = whole_seconds(20, 200);
    if (random_.chance(0.4)) timers_.response = whole_seconds(1, 15);
    if (random_.chance(0.3)) timers_.last_member_interval = number(3, 20) * 100ms;
    scenario_.duration = timers_.interval * number(6, 10);
    Conditions conditions{.delay = random_.between(100us, 10ms)};
    if (random_.chance(0.5)) conditions.jitter = random_.between(0ms, 10ms);
    scenario_.links.push_back({"lan", conditions});
  }

  Scenario correct(Disturbances disturbances) && {
    if (random_.chance(0.6)) scenario_.capture_start = random_.between(0s, scenario_.duration / 2);
    for (auto left = pick<unsigned>({1, 1, 2, 2, 3}); left > 0; --left) add_querier(new_address());
    if (family_ == Family::ipv4 && random_.chance(0.1)) add_querier({});
    add_crowd(disturbances);
    return std::move(scenario_);
  }

  FaultyLink faulty(const NamedFault& fault, bool loses_election, Disturbances disturbances) && {
    scenario_.duration = timers_.interval * (8 + 2 * timers_.robustness);
    std::size_t node = add_querier(address(1));
    if (loses_election) node = add_querier(address(2));
    const std::size_t witness = add_witness();
    add_crowd(disturbances);
    if (fault.device == Device::member) node = witness;
    scenario_.nodes[node].faults.emplace_back(fault.name);
    return {std::move(scenario_), node, address(static_cast<unsigned>(node) + 1)};
  }

 private:
  MembershipVersion draw_version() {
    using enum MembershipVersion;
    if (random_.chance(0.6)) return igmpv3;
    return family_ == Family::ipv4 && random_.chance(0.3) ? igmpv1 : igmpv2;
  }
  Duration moment() { return random_.between(2s, scenario_.duration); }

  [[nodiscard]] Address address(unsigned id) const {
    return family_ == Family::ipv4 ? Address::v4(0x0a000100 | id)
                                   : Address::v6(0xfe80ULL << 48U, id);
  }
  /// In no order, so that any querier may win.
  Address new_address() {
    return address(number(1, 7) << 5U | static_cast<unsigned>(scenario_.nodes.size()));
  }
  [[nodiscard]] Address source(unsigned id) const {
    return family_ == Family::ipv4 ? Address::v4(0xc6336400 | id)
                                   : Address::v6(0x2001'0db8ULL << 32U, id);
  }
  [[nodiscard]] Address group(unsigned id) const {
    return family_ == Family::ipv4 ? Address::v4(0xef010100 | id)
                                   : Address::v6(0xff1eULL << 48U, id);
  }
  [[nodiscard]] Address ssm_group(unsigned id) const {
    return family_ == Family::ipv4 ? Address::v4(0xe8010100 | id)
                                   : Address::v6(0xff3eULL << 48U, 0x8000'0000 | id);
  }

  std::size_t add_node(std::string_view kind, Role role, Duration start) {
    const std::size_t index = scenario_.nodes.size();
    scenario_.nodes.push_back({fmt::format("{}{}", kind, index), std::move(role), {0}, start});
    return index;
  }

  std::size_t add_querier(const Address& own) {
    QuerierRole role{{own, version_, timers_}};
    if (random_.chance(0.4))
      role.streams = {source(1), {group(1), ssm_group(1)}, timers_.interval / 10};
    return add_node("querier", role, random_.between(0s, 1s));
  }

  /// A member that lives through every kind of change, with groups of its own and one that it
  /// shares.
  std::size_t add_witness() {
    using enum Event::Kind;
    const auto id = static_cast<unsigned>(scenario_.nodes.size()) + 1;
    const MemberConfig config{.address = address(id), .robustness = timers_.robustness};
    const std::size_t node = add_node("witness", MemberRole{config, {group(1), group(10)}}, 1s);
    add_node("companion",
             MemberRole{{address(id + 1), config.version, config.robustness}, {group(1)}}, 1s);
    Duration time = 2 * timers_.interval;
    const auto then = [&](Event::Kind kind, const Address& from, const Address& to) {
      time += random_.between(timers_.interval / 2, timers_.interval);
      scenario_.events.push_back({time, node, kind, from, {to}});
    };
    const Address channel = version_ == MembershipVersion::igmpv3 ? ssm_group(10) : group(12);
    then(join, {}, group(11));
    then(join, source(1), channel);
    then(block, source(2), group(11));
    then(leave, {}, group(11));
    then(leave, source(1), channel);
    return node;
  }

  /// Adds members. The disturbances spare the nodes of a faulty link that came before them.
  void add_crowd(Disturbances disturbances) {
    const bool has_witness = std::holds_alternative<MemberRole>(scenario_.nodes.back().role);
    const std::size_t first = has_witness ? scenario_.nodes.size() : 0;
    for (unsigned left = number(1, 5); left > 0; --left) add_member();
    if (disturbances.restarts) {
      for (unsigned left = number(1, 3); left > 0; --left) {
        add_restart(first + random_.below(scenario_.nodes.size() - first));
      }
    }
    if (disturbances.loss) {
      Conditions& conditions = scenario_.links.front().conditions;
      conditions.losses_in_a_row = timers_.robustness - 1;
      conditions.loss = pick<double>({0, 0.02, 0.1, 0.3});
      conditions.capture_loss = pick<double>({0, 0.02, 0.1});
    }
  }

  void add_member() {
    MemberRole role{{new_address(), draw_version(), timers_.robustness}};
    MemberConfig& config = role.config;
    if (family_ == Family::ipv4 && random_.chance(0.05)) config.address = {};
    if (family_ == Family::ipv6 && random_.chance(0.3))
      config.address_detection = random_.between(1s, 2s);
    if (random_.chance(0.2)) config.repeat_interval = whole_seconds(1, 10);
    if (random_.chance(0.3)) config.older_querier_timeout = pick<Duration>({260s, 350s, 400s});
    config.always_leaves = random_.chance(0.3);
    if (random_.chance(0.7)) role.groups.push_back(group(number(1, 3)));
    if (random_.chance(0.3)) {
      role.groups.push_back(family_ == Family::ipv4 ? Address::v4(0xe00000fb)
                                                    : Address::v6(0xff02ULL << 48U, 0xfb));
    }
    const bool filters = std::min(config.version, version_) == MembershipVersion::igmpv3;
    const std::size_t node = add_node("member", role, random_.chance(0.7) ? 1s : moment());
    for (unsigned left = number(0, 4); left > 0; --left) add_changes(node, filters);
  }

  /// Does one thing and undoes it, in turns. Only a member with `filters` has use for SSM groups.
  void add_changes(std::size_t node, bool filters) {
    using enum Event::Kind;
    Event event{moment(), node, join, {}, {group(number(1, 3))}};
    Event::Kind reverse = leave;
    if (random_.chance(0.6)) {
      event.source = source(number(1, 3));
      if (random_.chance(0.3)) {
        event.kind = block;
        reverse = unblock;
      } else if (filters && random_.chance(0.5)) {
        event.groups = {ssm_group(number(1, 2))};
      }
    }
    for (unsigned left = number(1, 4); left > 0; --left) {
      scenario_.events.push_back(event);
      // Some changes come quickly enough to merge with the repeats of the last.
      event.time += random_.chance(0.3) ? random_.between(50ms, 3s)
                                        : random_.between(3s, 3 * timers_.interval);
      std::swap(event.kind, reverse);
    }
  }

  /// A restart, a pause, or the end of the node. The first querier always comes back in time.
  void add_restart(std::size_t node) {
    using enum Event::Kind;
    Duration time = moment();
    if (random_.chance(0.7)) {
      scenario_.events.push_back({time, node, pick<Event::Kind>({stop, crash})});
      if (node != 0 && random_.chance(0.3)) return;
      time += random_.between(100ms, node == 0 ? timers_.interval / 2 : 4 * timers_.interval);
    }
    scenario_.events.push_back({time, node, start});
  }

  Family family_;
  MembershipVersion version_;
  QueryTimers timers_;
  Scenario scenario_;
};

}  // namespace

Scenario random_link(std::uint64_t seed, Disturbances disturbances) {
  return LinkGenerator(seed, {.link = {}}).correct(disturbances);
}

FaultyLink faulty_link(std::uint64_t seed, const NamedFault& fault, Disturbances disturbances) {
  const Occasion occasion = occasion_for(fault);
  return LinkGenerator(seed, occasion).faulty(fault, occasion.loses_election, disturbances);
}

}  // namespace msnip::sim
