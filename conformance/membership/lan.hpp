#pragma once

// What a capture has shown of IGMP or MLD on one link.

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "conformance/engine/doubt.hpp"
#include "src/model/protocol_constants.hpp"
#include "src/model/source_filter.hpp"

namespace msnip::conformance::membership {

using Version = MembershipVersion;

/// A value for each version.
template <class T>
struct ByVersion {
  T igmpv1, igmpv2, igmpv3;

  [[nodiscard]] T& operator[](Version version) {
    return version == Version::igmpv1 ? igmpv1 : version == Version::igmpv2 ? igmpv2 : igmpv3;
  }
};

/// One Query.
struct Asked {
  const Node* sender = nullptr;
  Time time = never;
  FrameNumber frame = 0;
  Version version = Version::igmpv3;
  bool binding = false;  ///< no correct host may ignore it
  Duration response{};
  Duration plain_response{};  ///< as a host reads it that knows no floating-point codes
  Time deadline = never;      ///< for an answer, with every tolerance
};

/// A sender of Queries.
struct Querier {
  const Node& node;
  Version version = Version::igmpv3;
  QueryTimers timers;  ///< as stated, else as inferred, else the defaults
  bool states_interval = false;
  bool states_robustness = false;
  std::vector<Duration> gaps;  ///< between its last few General Queries
  std::optional<Duration> period;
  bool settled = false;  ///< the period cannot be that of its start-up
  Time first = never;
  Time last = never;
  Time last_general = never;
  std::uint64_t general_queries = 0;
  std::uint64_t specific_queries = 0;

  [[nodiscard]] bool interval_known() const { return states_interval || period; }
};

struct Group {
  Address address;
  std::size_t index = 0;
  bool routed = false;  ///< its scope is wider than the link
  bool source_specific = false;
  bool predates = false;  ///< it has members whose join the capture does not show

  std::vector<Asked> queries;         ///< the last few for this group
  Time answers_until = never;         ///< the latest of their deadlines
  Time source_answers_until = never;  ///< the same of those that list sources

  Time stirred = never;  ///< its last record of a change, or older message
  Time igmpv1_report = never;
  Time older_report = never;  ///< the last of IGMPv1, IGMPv2 or MLDv1
  const Node* older_reporter = nullptr;
  bool shared = false;  ///< several hosts have sent older Reports
};

struct Host;

/// One host's standing in one group.
struct Subscription {
  /// How much of `filter` is certain.
  enum class Known : std::uint8_t { nothing, mode, all };

  Host& host;
  Group& group;
  std::size_t index = 0;
  SourceFilter filter;
  Known known = Known::nothing;
  Version version = Version::igmpv3;
  Time reported = never;  ///< its last Report or Leave
  FrameNumber frame = 0;
  Time expires = never;  ///< by the timers of that time
  Time changed = never;  ///< its last record of a change
  FrameNumber change_frame = 0;
  Subscription* next = nullptr;  ///< the one that its host named after it, last time

  /// An older Report speaks for every member (RFC 3376, 7.2.2).
  [[nodiscard]] Time spoken_for() const { return std::max(reported, group.older_report); }
};

struct Host {
  Node& node;
  std::map<Address, Subscription*> groups;
  Subscription* last = nullptr;  ///< that it named
  Sight sight;                   ///< of its Reports
  Time crowded_until = never;    ///< records may be split or cut, since a Report was long
};

/// A station that has reported from no address.
struct Nameless {
  Time last = never;
  Time named = never;  ///< its first Report from an address since then
};

struct Lan {
  static constexpr std::size_t kept_rounds = 256;

  const Link& link;
  std::deque<Group> groups;
  tsl::robin_map<Address, Group*> groups_by_address;
  std::size_t members = 0;  ///< of routed groups, which have not left
  Version oldest_member = Version::igmpv3;
  std::map<std::uint64_t, Nameless> nameless;  ///< by station

  std::vector<const Querier*> queriers;
  std::set<std::uint64_t> querier_stations;
  const Querier* querier = nullptr;  ///< the elected one, or else a switch without an address
  QueryTimers timers;                ///< the querier's
  Duration lifetime{};               ///< no router keeps a membership longer without a Report

  Sight sight;                ///< of its Queries
  std::deque<Asked> general;  ///< the last General Queries
  Time round_before = never;  ///< the time of the last but one
  Witness rounds;             ///< shows with each of them
  Time answers_until = never;
  Time igmpv1_answers_until = never;
  /// Until a switch has seen one round of Queries, it floods the Reports that it hides later.
  Time flooded_until = Time::max();
  Time last_leave = never;

  [[nodiscard]] Nameless nameless_past(const Node& node) const {
    const auto known = nameless.find(node.station);
    return known == nameless.end() ? Nameless{} : known->second;
  }
};

inline constexpr Assumption missed_by_capture{assume::lost_by_capture.text,
                                              "capture on the device's own port"};
inline constexpr Assumption hidden_by_switch{"a snooping switch kept messages from the capture",
                                             "capture on the querier's own port"};

}  // namespace msnip::conformance::membership
