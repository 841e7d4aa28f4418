#pragma once

#include "msnip/model/router.hpp"
#include "src/model/advertiser.hpp"
#include "src/model/map_sender.hpp"
#include "src/model/pim_state.hpp"
#include "src/model/querier.hpp"
#include "src/model/tracker.hpp"

namespace msnip {

/// The roles that a router plays on one interface, from one start to the next.
struct RouterLink {
  RouterLink(Time now, Port port, const RouterConfig& config);

  Endpoint endpoint;
  Querier querier;
  PimNeighbours neighbours;
  PimJoins joins;
  Advertiser advertiser;
  MapSender maps;
  Tracker tracker;

  /// Takes the (S,G) joins and prunes that a neighbour addresses to this router (RFC 7761, 4.5).
  void receive_joins(Time now, const Address& sender, const PimJoinPrune& message);
  /// Whether a receiver or a PIM neighbour on this link wants the channel.
  [[nodiscard]] bool wants(const Channel& channel) const;
  [[nodiscard]] std::optional<Time> next_deadline() const;
};

}  // namespace msnip
