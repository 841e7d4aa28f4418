#pragma once

#include <optional>

#include "src/model/deadlines.hpp"
#include "src/model/endpoint.hpp"
#include "src/model/offer.hpp"

namespace msnip {

/// How a host or a proxy learns the managed range of a link (magma-06, 4.2; idmr-01, 4.2.1).
class RangeDiscovery {
 public:
  /// A `given` range is managed whatever the routers offer.
  RangeDiscovery(const Endpoint& endpoint, std::size_t max_routers,
                 std::optional<GroupRange> given = {})
      : endpoint_(endpoint), max_routers_(max_routers), given_(std::move(given)) {}

  /// Asks the routers to advertise, where the revision has a way to.
  void solicit(Context& context) const;
  void receive(Context& context, const Address& sender, const Message& message);
  void advance(Time now);
  [[nodiscard]] std::optional<Time> next_deadline() const { return offers_.next_deadline(); }

  [[nodiscard]] bool has_router() const { return offers_.size() > 0; }
  /// What the live routers offer. Nothing if there are none, or MSNIP does not run on the link.
  [[nodiscard]] const std::optional<GroupRange>& offered() const { return offered_; }
  [[nodiscard]] const GroupRange& managed() const;

 private:
  struct Heard {
    Time time;
    Offer offer;
    bool terminated = false;
  };

  void terminate(Context& context, const Address& router, DiscoveryFormat format);
  void settle();

  Endpoint endpoint_;
  std::size_t max_routers_;
  std::optional<GroupRange> given_;
  TimedMap<Address, Heard> offers_;
  std::optional<GroupRange> offered_;
};

}  // namespace msnip
