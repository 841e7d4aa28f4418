#pragma once

#include <optional>
#include <set>
#include <vector>

#include "src/model/compatibility.hpp"
#include "src/model/membership.hpp"
#include "src/model/pim_state.hpp"
#include "src/model/querier_election.hpp"
#include "src/model/receiver_roll.hpp"

namespace msnip {

/// What a bystander can know of the receivers on one link, in one IP family. Correct routers
/// differ in their timers and in what they take, so it keeps two bounds: the receivers that every
/// one of them knows of, and the channels that any of them may hold.
class Audience {
 public:
  using Receiver = ReceiverRoll::Receiver;

  Audience() { memberships_.timers = slowest({}); }

  /// For these groups, whatever asks for every source is ignored (RFC 4604, 3).
  GroupRange source_specific;

  /// Takes IGMP, MLD and PIM. It ignores the rest, and whatever must be dropped.
  void receive(Time now, const Packet& packet, const Decoded& message);
  void advance(Time now);
  [[nodiscard]] std::optional<Time> next_deadline() const;

  /// Those that surely want the channel. Each named the source in a message that no router may
  /// drop, and has not left. Its state cannot have run out, no Query for it has gone unanswered for
  /// its response time, and no Prune for it has gone without an override.
  [[nodiscard]] std::vector<Receiver> receivers(const Channel& channel) const;
  [[nodiscard]] bool has_receivers(const Channel& channel) const {
    return listeners_.has(channel) || joiners_.has(channel);
  }
  /// Whether some correct router may still hold state that covers the channel.
  [[nodiscard]] bool may_be_wanted(const Channel& channel) const;
  /// The channels for which either answer may have changed since the last call, each once. One with
  /// an unspecified source stands for every source of its group.
  std::vector<Channel> take_changes();
  /// When every receiver must have shown itself that joined before the watch began, or in a message
  /// that the capture cut short.
  [[nodiscard]] Time complete_after(Time watched_since) const;

  /// The entries that it holds.
  [[nodiscard]] std::size_t size() const;
  /// The most that one group has had. The work for one record grows with it.
  [[nodiscard]] std::size_t most_sources() const;

 private:
  void hear_query(Time now, const Address& sender, const Decoded& message);
  void learn_timers(Time now, const Address& sender, const Decoded& message);
  void hear_report(Time now, const Packet& packet, const Decoded& message);
  void follow_listener(Time now, const Packet& packet, const FilterRecord& record, bool sure);
  void hear_joins(Time now, const Packet& packet, const Decoded& message);
  std::vector<Address> listened_sources(const Address& group);

  // What the link has said of itself.
  QuerierElection election_;
  bool timers_known_ = false;
  Compatibility queriers_;
  PimNeighbours neighbours_;
  Duration longest_holdtime_ = pim::holdtime(pim::join_period);
  Time last_cut_ = Time::min();

  // The lower bound.
  ReceiverRoll listeners_;
  ReceiverRoll joiners_;
  std::size_t most_sources_ = 0;

  // The upper bound: the tables of a router that takes every join, and is slow to forget.
  Membership memberships_;
  std::set<Channel> unasked_;  // they were left, and no Query has yet told how long they last
  PimJoins joins_;
};

}  // namespace msnip
