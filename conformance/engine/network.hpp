#pragma once

// Who is where: the links of a capture, the addresses on them, and the devices behind those.

#include <tsl/robin_map.h>

#include <array>
#include <deque>
#include <map>
#include <unordered_map>
#include <vector>

#include "conformance/engine/timer_queue.hpp"
#include "msnip/wire/detection.hpp"

namespace msnip::conformance {

class Ledger;
struct Node;

/// Something that shows now and then, such as a device, or one kind of its messages. A suspicion
/// can wait for it: see Docket::hear().
struct Witness {
  Time last = never;
  Duration period{};        ///< how long it is known to take, if it is
  std::uint32_t queue = 0;  ///< the docket's, or 0
};

/// One IP family on one link.
struct Link {
  LinkId id = 0;
  Family family = Family::ipv4;
  std::size_t index = 0;  ///< among all links of both families
  Detection detection;
  Sight sight;
  bool merged = false;        ///< the capture may show several links as this one
  Time reconfigured = never;  ///< the last sign that its routers were set up anew
  tsl::robin_map<Address, Node*> nodes;
  std::vector<Node*> routers;
  std::array<Node*, 2> recent{};  ///< the host and the router that were last looked up

  /// The MSNIP revisions that fit its traffic.
  [[nodiscard]] Revisions revisions() const { return detection.revisions() & revisions::msnip; }
};

/// One interface of a host or router. A router's addresses on a link share one.
struct Device {
  enum class Role : std::uint8_t { host, router, multicast_router };

  std::size_t index = 0;
  const Node* name = nullptr;  ///< the address that it goes by
  Role role = Role::host;
  Time role_since = never;
  Witness life;
  Time up_since = Time::max();  ///< the earliest time at which it is known to have run
  Time restarted = never;       ///< the last sign that it lost its state
};

/// One address on one link. The unspecified address is one node for each link-layer address.
struct Node {
  Address address;
  Link& link;
  std::size_t index = 0;
  std::size_t account = 0;  ///< in the Ledger
  std::uint64_t station = 0;
  Time first_heard = never;
  bool router = false;       ///< it is among its link's routers
  Node* namesake = nullptr;  ///< the next of a ring: this address on other links
  Device own;
  Device* device = &own;

  [[nodiscard]] bool routes_multicast() const {
    return router && device->role == Device::Role::multicast_router;
  }
};

class Network {
 public:
  static constexpr std::size_t max_routers_per_link = 1024;

  Network(Ledger& ledger, const TimerQueue& timers, Revisions allowed, std::size_t max_nodes)
      : ledger_(ledger), timers_(timers), allowed_(allowed), max_nodes_(max_nodes) {}

  std::deque<Link> links;
  std::deque<Node> nodes;
  bool several_links = false;  ///< the two IP families of one link do not count

  Link& link_of(const Packet& packet);
  Node& node_at(Link& link, const Address& address, std::uint64_t station = 0) {
    // An answer is mostly from the last router to the last host.
    for (Node* node : link.recent) {
      if (node != nullptr && node->address == address && (station == 0 || station == node->station))
        return *node;
    }
    return find_or_add(link, address, station);
  }
  /// Notes that a node acts as a router, which makes it one device with the other routers that have
  /// its link-layer address.
  void make_router(Node& node, Device::Role role);

 private:
  Node& find_or_add(Link& link, const Address& address, std::uint64_t station);
  Node& add_node(Link& link, const Address& address, std::uint64_t station);
  void find_namesakes();

  Ledger& ledger_;
  const TimerQueue& timers_;
  Revisions allowed_;
  std::size_t max_nodes_;
  std::unordered_map<std::uint64_t, Link*> links_by_id_;
  Link* last_link_ = nullptr;
  std::map<std::pair<std::size_t, std::uint64_t>, Node*> nameless_;  // by link and station
  std::unordered_map<Address, Node*> first_with_address_;
  std::size_t named_ = 0;  // the nodes that the map above has seen
};

/// More namesakes than this are no relation.
inline constexpr std::size_t max_namesakes = 16;

/// Calls `visit` on the same address on a few other links.
void for_namesakes(const Node& node, const auto& visit) {
  Node* other = node.namesake;
  for (auto left = max_namesakes; other != nullptr && other != &node && left > 0; --left) {
    visit(*other);
    other = other->namesake;
  }
}

}  // namespace msnip::conformance
