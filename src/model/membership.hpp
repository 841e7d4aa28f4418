#pragma once

#include <limits>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "msnip/model/group_range.hpp"
#include "msnip/wire/codec.hpp"
#include "src/model/compatibility.hpp"
#include "src/model/protocol_constants.hpp"

namespace msnip {

/// A source and a group. An unspecified source stands for every source of the group.
struct Channel {
  Address source;
  Address group;

  auto operator<=>(const Channel&) const = default;
};

/// The sources that a message lists, without repeats and without the unspecified address.
std::set<Address> source_set(const List<Address>& sources);

/// What an older Report or Leave stands for (RFC 3376, 7.3.2; RFC 3810, 8.3.2).
inline FilterRecord record_for(const GroupMessage& message) {
  const bool leaves = message.kind == GroupMessage::Kind::leave;
  return {leaves ? FilterType::to_include : FilterType::is_exclude, message.group};
}

/// What a router knows of the receivers on one link (RFC 3376, 6.4, 6.6 and 7.3; RFC 3810, 7.4, 7.6
/// and 8.3).
class Membership {
 public:
  enum class Interest : std::uint8_t {
    none,
    any_source,  ///< the group is in EXCLUDE mode, which SSM ignores (RFC 4604)
    leaving,     ///< a receiver left, and no other has spoken up yet
    joined,
  };

  QueryTimers timers;
  /// The router's own. Before IGMPv3 and MLDv2 it knows no records, and in IGMPv1 no Leave.
  MembershipVersion version = MembershipVersion::igmpv3;
  /// A querier shortens timers as it asks. The others wait until they hear it ask.
  bool querier = true;
  /// For these groups, whatever asks for every source is ignored (RFC 4604, 3).
  GroupRange source_specific;
  /// Once size() has reached this, nothing is added.
  std::size_t limit = std::numeric_limits<std::size_t>::max();

  /// Takes IGMP and MLD messages, and ignores the rest.
  void receive(Time now, const Message& message, Family family);
  void join(const Channel& channel, Time expires);
  void leave(const Channel& channel, Time expires);
  /// Gives a channel that is leaving at least until `expires`.
  void postpone(const Channel& channel, Time expires);
  /// Moves the timer of every channel that is not leaving.
  void shift(Duration by);
  void advance(Time now);

  [[nodiscard]] Interest interest(const Channel& channel) const;
  /// Whether there is an entry for this very channel, be it only to exclude the source.
  [[nodiscard]] bool holds(const Channel& channel) const { return find(channel) != nullptr; }
  /// Like Interest::leaving, but also for a group's own timer.
  [[nodiscard]] bool is_leaving(const Channel& channel) const {
    return holds(channel) && find(channel)->leaving;
  }
  /// The version in which a group is run: the router's own, or that of an older member.
  [[nodiscard]] MembershipVersion mode(Time now, const Address& group) const;
  [[nodiscard]] std::optional<Time> next_deadline() const;
  /// The groups and sources that are held.
  [[nodiscard]] std::size_t size() const { return size_; }
  /// The most that one group has ever had.
  [[nodiscard]] std::size_t most_sources() const { return most_sources_; }

  /// The channels whose interest may have changed since the last call.
  std::vector<Channel> take_changes() { return std::exchange(changes_, {}); }
  /// The channels that a querier has had to ask about since the last call.
  std::vector<Channel> take_questions() { return std::exchange(questions_, {}); }

 private:
  struct Entry {
    std::optional<Time> expires;  // unset for a source that is excluded
    bool leaving = false;
  };
  struct Group {
    /// In EXCLUDE mode, the group's own timer is under the unspecified source.
    std::map<Address, Entry> sources;
    Compatibility members;
  };

  void hear_older(Time now, const GroupMessage& message);
  void apply(Time now, const FilterRecord& record);
  void exclude(Time now, bool changed, const Address& group, const std::set<Address>& sources);
  void ask(Time now, const Channel& channel);
  void set(const Channel& channel, Entry entry);
  void erase(const Channel& channel);
  void expire(const Channel& channel);
  [[nodiscard]] const Entry* find(const Channel& channel) const;
  [[nodiscard]] std::vector<Address> sources_of(const Address& group) const;

  std::map<Address, Group> groups_;
  std::set<std::pair<Time, Channel>> deadlines_;
  std::vector<Channel> changes_;
  std::vector<Channel> questions_;
  std::size_t size_ = 0;
  std::size_t most_sources_ = 0;
};

/// The channel that stands for every source of `group`.
inline Channel any_source(const Address& group) { return {group.masked(0), group}; }

}  // namespace msnip
