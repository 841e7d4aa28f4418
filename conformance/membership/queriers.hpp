#pragma once

#include <deque>
#include <optional>

#include "conformance/engine/world.hpp"
#include "src/model/querier_election.hpp"

namespace msnip::conformance {

/// Follows IGMP and MLD Queries and PIM Hellos: who routes multicast, who is the querier, and who
/// has restarted.
class Queriers : Part {
 public:
  struct OnLink {
    QuerierElection election;
    Witness queries;
    const Node* last_sender = nullptr;
    std::deque<Time> general;  ///< the last few General Queries
    /// The last few Queries that were not from the router that hosts took for the querier, or that
    /// showed its restart (magma-06, 10.3).
    std::deque<Time> unexpected{never};
  };

  explicit Queriers(World& capture);

  OnLink& operator[](const Link& link) { return links_[link]; }
  [[nodiscard]] Time last_query(const Node& node) { return routers_[node].last_query; }
  [[nodiscard]] bool is_querier(const Node& node) {
    return links_[node.link].election.querier(world.now()) == node.address;
  }
  /// Whether an unexpected Query may have drawn a message at `time` from a host that may have
  /// started at `started`. To such a host the first General Query is unexpected too.
  [[nodiscard]] bool may_have_prompted(const Link& link, Time time, Time started);

 private:
  struct Router {
    Time last_query = never;
    Time last_general = never;
    Duration gap{};
    std::optional<std::uint32_t> generation;
  };

  void on_pim(const Seen& seen);
  void on_membership(const Seen& seen);
  bool breaks_rhythm(Router& router, const MembershipQuery& query) const;
  void on_census(Census& census);

  Per<Link, OnLink> links_;
  Per<Node, Router> routers_;
};

}  // namespace msnip::conformance
