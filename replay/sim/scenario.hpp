#pragma once

#include <string>
#include <variant>
#include <vector>

#include "msnip/model/router.hpp"
#include "replay/sim/dwr_roles.hpp"
#include "replay/sim/membership_roles.hpp"
#include "replay/sim/network.hpp"
#include "replay/sim/source.hpp"
#include "src/model/proxy.hpp"

namespace msnip::sim {

struct Link {
  std::string name;
  Conditions conditions;
  bool captured = true;
  std::size_t mtu = ethernet_mtu;  ///< where the capture's frames are fragmented
};

struct HostRole {
  HostConfig config;
  Traffic traffic;
  std::vector<Address> groups;  ///< registered from the start, for each of its addresses
};

/// A PIM neighbour that sends joins and prunes.
struct JoinerRole {
  Address address;
  Address upstream;
};

/// A further kind of node needs an alternative here, and a cast() in actor.cpp.
using Role = std::variant<HostRole, RouterConfig, ProxyConfig, MemberRole, QuerierRole, JoinerRole,
                          DwrInteriorRole, dwr::BorderConfig>;

struct Node {
  std::string name;
  Role role;
  std::vector<LinkId> links;        ///< one for each port
  Duration start{};                 ///< when it first comes up
  std::vector<std::string> faults;  ///< see fault_table()
};

struct Event {
  enum class Kind : std::uint8_t {
    start,  ///< or restart
    stop,
    crash,
    join,  ///< a receiver, or a router by hand
    leave,
    block,  ///< a member takes a source out of its join for every source
    unblock,
    register_source,  ///< a host
    deregister_source,
    solicit,    ///< a host asks the routers to advertise
    set_range,  ///< a router
  };

  Duration time{};
  std::size_t node = 0;  ///< an index into Scenario::nodes
  Kind kind = Kind::start;
  Address source;  ///< unspecified for a host's primary address, and elsewhere for every source
  std::vector<Address> groups;
  GroupRange range;
};

/// A network and what happens in it. Times count from its start.
struct Scenario {
  static constexpr Duration max_duration = std::chrono::days(7);
  static constexpr std::size_t max_links = 256;
  static constexpr std::size_t max_nodes = 1024;
  static constexpr std::uint64_t max_packets = 1'000'000;  ///< sent, whether captured or not
  static constexpr std::uint64_t max_steps = 20'000'000;   ///< deliveries, timers and events
  static constexpr std::size_t max_pending = 1'000'000;    ///< steps that wait at one time

  std::uint64_t seed = 1;
  Time epoch = std::chrono::sys_days(std::chrono::year(2020) / 1 / 1);
  Duration duration = std::chrono::minutes(5);  ///< the capture ends with it
  Duration capture_start{};
  std::vector<Link> links;
  std::vector<Node> nodes;
  std::vector<Event> events;
};

}  // namespace msnip::sim
