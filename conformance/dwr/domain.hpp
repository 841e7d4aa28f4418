#pragma once

// What the capture has shown so far of one DWR domain. The rules read it before it takes in the
// message that they judge.

#include <map>
#include <vector>

#include "conformance/engine/check.hpp"
#include "src/model/dwr/domain_membership.hpp"
#include "src/model/dwr/election.hpp"

namespace msnip::conformance {

/// How a general Query follows its sender's previous one.
enum class QueryGap : std::uint8_t {
  unknown,  ///< there was none, or a dwr-00 router's interval has not shown yet
  regular,
  early,
  late,
  lapsed,   ///< so late that the sender had been given up
  yielded,  ///< off the schedule, and a better router queried in between
};

/// What a border router's Queries have shown.
struct DwrBorder {
  dwr::Rank rank;
  dwr::Timers timers;
  bool interval_known = false;  ///< stated, given or inferred; else `timers` has the default
  Time last_query = never;      ///< of either kind
  Time last_general = never;
  Time general_before = never;
  Time run_since = never;  ///< since when it has queried with no sign of a pause or a restart
  QueryGap gap = QueryGap::unknown;
  Time unicast_ends = never;  ///< the end of the response time that it gave to unicast replies
};

/// One address in a domain.
struct DwrRouter {
  Node* node = nullptr;  ///< on the link where it was first heard
  Time first_heard;
  Time last_report = never;
  Revisions revisions;
  std::optional<DwrBorder> border;
  bool interior = false;
  Witness life;
  FrameNumber unanswered = 0;  ///< the last Query that it is suspected of missing
};

/// The latest Query about a group.
struct DwrQuestion {
  Time time = never;
  Time closes = never;   ///< after this no reply to it is on time
  bool binding = false;  ///< no option changes what it asks
};

/// The latest Report of a group, which stands until a Leave. Its timer is the time of that Report.
struct DwrClaim {
  DwrRouter* by = nullptr;
  const DwrRouter* before = nullptr;  ///< the last other router to report it
  Time time;
  Address destination;
  /// Its sender may think that another router spoke last, and then owes no Leave (dwr-05, 4.1.5).
  bool shared = false;
  bool summarised = false;  ///< so may it after a summary that is not marked as one
};

struct DwrDomain;

/// A sound message, the first time that the capture shows it.
struct DwrSeen : Seen {
  const Dwr& header;
  const dwr::Content& content;
  DwrDomain& domain;
  DwrRouter& router;
  DwrBorder border;  ///< for a Query, its sender with this Query taken in
  bool periodic = false;
  bool summary = false;  ///< a multicast Report of a router that awaits unicast replies

  [[nodiscard]] bool is(DwrType type) const { return header.type == type; }
  [[nodiscard]] bool multicast() const { return packet.destination.is_multicast(); }
};

/// The margins that go with a domain's delays.
struct DwrMargins {
  explicit DwrMargins(const World& world);

  dwr::Timers assumed;  ///< for what no Query states
  Tolerance tolerance;
  /// Two messages that are no further apart may reach a router in either order.
  Duration crossing;
  Duration reaction;

  /// The most that a reply may take.
  [[nodiscard]] Duration reply(Duration response) const {
    return response + tolerance.of(response) + assumed.round_trip;
  }
  [[nodiscard]] Time summary_deadline(const DwrBorder& border) const {
    return border.unicast_ends + tolerance.of(border.timers.response) + reaction;
  }
  [[nodiscard]] bool matches(Duration gap, Duration interval) const {
    return abs(gap - interval) <= tolerance.of(interval);
  }
};

struct DwrDomain {
  static constexpr std::size_t max_borders = 1024;

  DwrDomain(const World& world, std::size_t number);

  std::size_t index;
  DwrMargins margins;
  bool intervals_given;
  /// It has a gap where a message was cut short, or where links turned out to be one domain. For a
  /// domain that is part of another, that is the end of time.
  Sight sight;
  std::map<Address, DwrRouter> routers;
  std::vector<const DwrRouter*> borders;
  dwr::Election election;
  dwr::DomainMembership membership;
  DwrQuestion general;
  Time general_due = never;  ///< from here on, the capture may have missed a general Query
  dwr::GroupMap<DwrQuestion> restricted;
  dwr::GroupMap<DwrClaim> claims;

  [[nodiscard]] bool watched_since(Time time) const { return sight.covers(time); }
  /// Whether the general Query that interior routers last heard is the one that was last seen.
  [[nodiscard]] bool knows_general(Time now) const {
    return watched_since(general.time) && now < general_due;
  }
  /// The elected router, or null.
  DwrRouter* querier(Time now);
  [[nodiscard]] std::size_t size() const {
    return membership.size() + restricted.size() + claims.size();
  }

  /// Fills in the members of `seen` that follow `router`.
  void interpret(DwrSeen& seen, Time now) const;
  void take(const DwrSeen& seen, Time now);
  [[nodiscard]] DomainSummary summary(Time now);

 private:
  void interpret_query(DwrSeen& seen, Time now) const;
  [[nodiscard]] QueryGap gap_of(const DwrBorder& before, const DwrBorder& after, Time now) const;
  void take_query(const DwrSeen& seen, Time now);
  void take_claim(const DwrSeen& seen, const dwr::Entry& entry, Time now);
};

/// Such as "239.1.0.1" or "239.1.0.0/24".
std::string groups_text(const Prefix& groups);

}  // namespace msnip::conformance
