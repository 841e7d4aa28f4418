#pragma once

#include <optional>
#include <span>

#include "src/model/deadlines.hpp"
#include "src/model/endpoint.hpp"
#include "src/model/membership.hpp"
#include "src/model/querier_election.hpp"

namespace msnip {

struct QuerierConfig {
  Address address;  ///< 0.0.0.0 for a snooping switch, which gives way to any router (RFC 4541)
  MembershipVersion version = MembershipVersion::igmpv3;
  QueryTimers timers;  ///< it keeps them as its Queries can state them, rounded down
  std::size_t mtu = ethernet_mtu;
};

QuerierConfig querier_config(const RouterConfig& router, const RouterInterface& interface);

/// A router's side of IGMP or MLD on one interface, in any version (RFC 3376, 6 and 7.3).
class Querier {
 public:
  /// It starts out as the querier, with a General Query due at `now`.
  Querier(Time now, Port port, const QuerierConfig& config);

  Membership membership;

  void receive(Time now, const Address& sender, const Message& message);
  void advance(Context& context);
  [[nodiscard]] std::optional<Time> next_deadline() const;
  [[nodiscard]] bool elected() const { return membership.querier; }

 private:
  [[nodiscard]] bool filters() const { return membership.version == MembershipVersion::igmpv3; }
  void hear_rival(Time now, const Address& sender, MembershipQuery query);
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

/// A device that is a querier on port 0, and nothing else.
class QuerierMachine final : public Machine {
 public:
  /// Throws std::invalid_argument, naming the setting, if the configuration cannot work.
  explicit QuerierMachine(const QuerierConfig& config);

  void start(Context& context) override;
  void stop(Context& /*context*/) override { querier_.reset(); }
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

  /// Whether it is the elected querier, and knows of a member that wants the channel.
  [[nodiscard]] bool forwards(const Channel& channel) const;

 private:
  QuerierConfig config_;
  std::optional<Querier> querier_;  // none while it is down
};

}  // namespace msnip
