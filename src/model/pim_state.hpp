#pragma once

// What a PIM router keeps of the routers downstream of it on one link (RFC 7761).

#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "src/model/deadlines.hpp"
#include "src/model/membership.hpp"

namespace msnip {

/// One source of a Join/Prune. That of a (*,G) entry is unspecified.
struct PimEntry {
  Channel channel;
  bool joins = false;
};

/// Leaves out (S,G,rpt) entries, which only trim the shared tree, and ranges of addresses.
std::vector<PimEntry> entries_of(const PimJoinPrune& message);

/// When what a Hello or a Join sets up runs out.
constexpr Time pim_expiry(Time now, std::uint16_t holdtime) {
  return holdtime == pim::for_ever ? Time::max() : now + std::chrono::seconds(holdtime);
}

/// The routers whose Hello is still in force (4.3).
class PimNeighbours {
 public:
  /// Any more are not learned.
  static constexpr std::size_t limit = 1024;

  void hear(Time now, const Address& sender, const PimHello& hello);
  /// Call it before asking.
  void advance(Time now);

  [[nodiscard]] bool has(const Address& address) const { return delays_.find(address) != nullptr; }
  [[nodiscard]] std::size_t size() const { return delays_.size(); }
  /// How long a Prune waits to be overridden, where there is someone to do that (4.3.3).
  [[nodiscard]] Duration prune_delay() const;

 private:
  TimedMap<Address, std::optional<LanPruneDelay>> delays_;
};

/// The downstream state of each channel, kept apart for each upstream router (4.5.2).
class PimJoins {
 public:
  /// Once size() has reached this, nothing is added.
  std::size_t limit = std::numeric_limits<std::size_t>::max();

  /// Overrides a pending Prune, and never shortens an earlier Join.
  void join(const Channel& channel, const Address& upstream, Time expires);
  void prune(const Channel& channel, const Address& upstream, Time takes_effect);
  void advance(Time now);

  /// Whether this very channel is joined, at any upstream router.
  [[nodiscard]] bool holds(const Channel& channel) const;
  [[nodiscard]] std::optional<Time> next_deadline() const { return expiries_.next_deadline(); }
  [[nodiscard]] std::size_t size() const { return expiries_.size(); }
  /// The channels that were added or removed since the last call.
  std::vector<Channel> take_changes() { return std::exchange(changes_, {}); }

 private:
  TimedMap<std::pair<Channel, Address>, Time> expiries_;  // due sooner while a Prune is pending
  std::vector<Channel> changes_;
};

}  // namespace msnip
