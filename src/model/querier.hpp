#pragma once

#include <optional>
#include <span>

#include "src/model/deadlines.hpp"
#include "src/model/endpoint.hpp"
#include "src/model/membership.hpp"
#include "src/model/querier_election.hpp"

namespace msnip {

/// A router's side of IGMPv3 or MLDv2 on one interface (RFC 3376, 6).
class Querier {
 public:
  /// It starts out as the querier, with a General Query due at `now`.
  Querier(Time now, const Endpoint& endpoint, const QueryTimers& timers, std::size_t mtu);

  Membership membership;

  void receive(Time now, const Address& sender, const Message& message);
  void advance(Context& context);
  [[nodiscard]] std::optional<Time> next_deadline() const;
  [[nodiscard]] bool elected() const { return membership.querier; }

 private:
  void send_specific_queries(Context& context);
  void send(Context& context, const Address& group, std::span<const Address> sources,
            bool suppress) const;

  Endpoint endpoint_;
  QueryTimers timers_;
  std::size_t mtu_;
  QuerierElection rivals_;  // those with a lower address
  Time next_general_;
  unsigned startup_left_;
  TimedMap<Channel, unsigned> questions_;  // how many more times each is asked
};

}  // namespace msnip
