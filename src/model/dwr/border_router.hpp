#pragma once

#include "src/model/dwr/domain_membership.hpp"
#include "src/model/dwr/election.hpp"
#include "src/model/dwr/station.hpp"

namespace msnip::dwr {

struct BorderConfig : StationConfig {
  std::uint8_t priority = default_priority;
  /// Every border router of the domain is known to understand masks (dwr-05, 2.4.3.2).
  bool offers_masks = false;
  /// Its general Queries ask for unicast replies, which it then summarises (6.6).
  bool unicast_replies = false;
  /// Off, it checks an authoritative Leave as it does the other kind (11.1.2.3).
  bool trusts_leaves = true;
};

/// Learns which groups have members in its domain (dwr-05, 6).
class BorderRouter final : public Machine {
 public:
  /// Throws std::invalid_argument, with a text for the user.
  explicit BorderRouter(const BorderConfig& config);

  [[nodiscard]] bool is_querier() const { return state_ && state_->next_query; }
  [[nodiscard]] std::vector<Prefix> groups() const;

  void start(Context& context) override;
  void stop(Context& context) override;
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

 private:
  /// All that a restart forgets.
  struct State {
    Election betters;  ///< among the routers that outrank this one
    DomainMembership membership;
    std::optional<Time> next_query;  ///< set while it is the querier
    GroupMap<unsigned> doubted;      ///< how many more Queries each is to get
    GroupTimers replies;             ///< unicast ones, due at the summary
    std::optional<Time> next_summary;
  };

  void on_query(Time now, const Address& sender, const Received& query);
  void on_report(Time now, const Content& content, bool unicast);
  void on_leave(Time now, const Received& leave);
  void query_all(Context& context);
  void query_doubted(Context& context);
  void summarise(Context& context);
  void send_query(Context& context, Duration response, std::span<const Prefix> groups) const;
  [[nodiscard]] const Timers& querier_timers() const;

  BorderConfig config_;
  Station station_;
  std::optional<State> state_;  // set while it runs
};

}  // namespace msnip::dwr
