#pragma once

#include <map>
#include <set>

#include "src/model/dwr/group_map.hpp"
#include "src/model/dwr/station.hpp"

namespace msnip::dwr {

struct InteriorConfig : StationConfig {
  /// It remembers the Reports of others, and then sends no unsolicited one of its own (dwr-05, 5).
  bool tracks_members = true;
  /// It alone answers for its groups, as a rendezvous point does. Its Leaves are authoritative,
  /// and it does not listen to Reports and Leaves (4.2).
  bool authoritative = false;
  /// It joins neighbouring groups under one mask while the querier offers that.
  bool uses_masks = true;
};

/// Tells the border routers which groups have members behind it (dwr-05, 4 and 5).
class InteriorRouter final : public Machine {
 public:
  /// While so many Queries wait for their reply, further ones get none.
  static constexpr std::size_t max_waiting_queries = 64;

  /// Throws std::invalid_argument, as join() does for an address that is no group.
  explicit InteriorRouter(const InteriorConfig& config) : config_(config), station_(config) {}

  /// The first member of an IPv4 or IPv6 group has come.
  void join(Context& context, const Address& group);
  /// The last has gone.
  void leave(Context& context, const Address& group);

  void start(Context& context) override;
  void stop(Context& context) override;
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

 private:
  struct Reply {
    Address destination;
    bool general = false;
    std::set<Address> groups;  ///< those that were asked for and are not suppressed
  };

  /// All that a restart forgets.
  struct Heard {
    Timers timers;
    bool masks_offered = false;
    std::multimap<Time, Reply> replies;
    GroupTimers elsewhere;         ///< what other routers reported
    std::set<Address> suppressed;  ///< own groups that it was last spared reporting
  };

  void on_query(Context& context, const Datagram& datagram, const Received& query);
  void on_report(Time now, const Prefix& groups);
  void report(Context& context, const std::set<Address>& groups,
              const std::optional<Address>& destination = std::nullopt);
  [[nodiscard]] std::vector<Address> own_within(const Prefix& groups) const;

  InteriorConfig config_;
  Station station_;
  std::set<Address> groups_;
  std::optional<Heard> heard_;  // set while it runs
};

}  // namespace msnip::dwr
