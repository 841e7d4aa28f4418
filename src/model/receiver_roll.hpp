#pragma once

#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include "src/model/deadlines.hpp"
#include "src/model/membership.hpp"

namespace msnip {

/// The receivers of each channel, one by one. A router keeps no such list: it knows only that
/// there is at least one.
class ReceiverRoll {
 public:
  struct Name {
    Address upstream;  ///< the router that a PIM join is addressed to, else 0.0.0.0
    Address address;
    std::uint64_t station = 0;  ///< tells apart those that have no address

    auto operator<=>(const Name&) const = default;
  };
  struct Receiver {
    Address address;
    Address upstream;  ///< of a PIM join, else unspecified
    Time since;
    FrameNumber frame = 0;  ///< of its join
    Time renewed = since;
  };

  /// Adds a receiver or renews it, and meets the challenge to its channel and upstream router.
  void join(const Channel& channel, const Name& name, Time now, FrameNumber frame, Time expires);
  void leave(const Channel& channel, const Name& name);
  /// Unless one of them joins again by `deadline`, all that joined at `upstream` are removed.
  void challenge(const Channel& channel, const Address& upstream, Time deadline);
  /// Moves the time at which each receiver runs out.
  void shift(Duration by);
  void advance(Time now);

  [[nodiscard]] bool has(const Channel& channel) const;
  [[nodiscard]] std::vector<Receiver> receivers(const Channel& channel) const;
  [[nodiscard]] std::vector<Address> sources_of(const Address& group) const;
  [[nodiscard]] std::optional<Time> next_deadline() const;
  [[nodiscard]] std::size_t size() const { return receivers_.size() + challenges_.size(); }
  /// The channels that gained or lost a receiver since the last call.
  std::vector<Channel> take_changes() { return std::exchange(changes_, {}); }

 private:
  struct Key {
    Address group;
    Address source;
    Name name;

    [[nodiscard]] Channel channel() const { return {source, group}; }
    auto operator<=>(const Key&) const = default;
  };

  /// The first receiver of `channel` whose name is not below `name`, or null.
  [[nodiscard]] const Key* first(const Channel& channel, const Name& name) const;

  TimedMap<Key, Receiver> receivers_;
  TimedMap<std::pair<Channel, Address>, std::monostate> challenges_;
  std::vector<Channel> changes_;
};

}  // namespace msnip
