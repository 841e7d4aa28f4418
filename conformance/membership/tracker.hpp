#pragma once

#include <deque>
#include <memory_resource>
#include <span>

#include "conformance/engine/check.hpp"
#include "conformance/membership/lan.hpp"
#include "conformance/membership/queriers.hpp"

namespace msnip::conformance::membership {

/// The RFC that defines a version.
Document rfc_of(Version version, Family family);

/// A stamped Query whose group could be read.
struct QuerySeen : Seen {
  const MembershipQuery& query;
  Lan& lan;
  const Querier& querier;
  const Asked& asked;
  Group* group;  ///< null for a General Query, and for a group that nobody has reported
  bool general;
  bool copy;  ///< its sender has only just sent the same

  [[nodiscard]] bool valid() const { return standing == Standing::accepted; }
};

/// A Report or Leave of any version, with the records that it stands for.
struct ReportSeen : Seen {
  Version version;
  std::span<const FilterRecord> records;
  Lan& lan;
};

/// What a host says of one group.
struct Claim {
  const ReportSeen& seen;
  FilterType type;
  std::span<const Address> sources;  ///< sorted
  const Subscription& before;
  const SourceFilter& after;
  bool solicited;  ///< the time to answer some Query for the group is running
  bool partial;    ///< it may list only some of the sources
  bool renews;     ///< it announces a membership that stood, as a host does when it starts again

  [[nodiscard]] bool older() const { return seen.version != Version::igmpv3; }
  /// A current-state record, or an older Report.
  [[nodiscard]] bool states() const { return type <= FilterType::is_exclude; }
  [[nodiscard]] bool alters() const { return &after != &before.filter; }
  [[nodiscard]] Place place() const { return at(seen, before.group.address); }
};

/// Follows the queriers, and what each host wants of each group. Its subscribers hear of a message
/// before it is taken in.
class Tracker : Part {
 public:
  static constexpr std::size_t max_sources = 1024;

  explicit Tracker(World& capture);

  Signal<const QuerySeen> query;
  Signal<const ReportSeen> any_report;  ///< even one that is broken or has no stamp
  Signal<const ReportSeen> report;      ///< one that shows what its sender wants
  /// Each of its sound records. Of those that are routine, the first stands for all.
  Signal<const Claim> claim;

  Per<Link, Lan> lans;
  Per<Node, Host> hosts;
  Per<Node, Querier> queriers;

  /// An interval with its tolerance and an eighth more, since long timers are coarse.
  [[nodiscard]] Duration stretched(Duration interval) const {
    return world.at_most(interval) + interval / 8;
  }
  /// Whether two intervals can be the same timer's.
  [[nodiscard]] bool alike(Duration a, Duration b) const {
    return std::max(a, b) <= stretched(std::min(a, b));
  }
  /// The longest that a host waits before it repeats a change.
  const Duration repeat_time = stretched(older_unsolicited_interval);
  const Duration igmpv1_response = stretched(QueryTimers{}.response);

  /// Whether the node's device sends Queries. It need not hear its own.
  [[nodiscard]] bool queries(const Node& node) {
    return node.router || lans[node.link].querier_stations.contains(node.station);
  }

 private:
  void on_message(const Seen& seen);
  Lan& lan_of(const Link& link);

  void on_query(const Seen& seen, const MembershipQuery& body);
  void take_query(const QuerySeen& seen, Querier& querier);
  void infer_period(Querier& querier, Duration gap) const;
  void elect(const QuerySeen& seen);
  [[nodiscard]] Duration lifetime_under(const Querier& querier) const;

  void on_report(const ReportSeen& seen);
  Subscription* subscription(Lan& lan, Host& host, const Address& group);
  Group& group_at(Lan& lan, const Address& address);
  void on_record(const ReportSeen& seen, Subscription& held, const FilterRecord& record);
  [[nodiscard]] bool renews(const ReportSeen& seen, const Subscription& held, FilterType type,
                            bool solicited) const;
  [[nodiscard]] bool is_routine(const Claim& said) const;
  bool apply(const SourceFilter& before, FilterType type, bool partial);
  void take_claim(const Claim& said, Subscription& held);
  void take_filter(const Claim& said, Subscription& held);

  Queriers& elections_ = world.part<Queriers>();
  std::size_t groups_ = 0;
  std::pmr::monotonic_buffer_resource arena_;
  std::pmr::deque<Subscription> subscriptions_{&arena_};
  FrameNumber routine_frame_ = 0;  // the last Report that had a routine record
  // Of the message at hand, kept for their memory.
  std::vector<FilterRecord> records_;
  std::vector<Address> sources_;
  SourceFilter changed_;
};

/// A family of rules, or anything else that listens to the Tracker.
class Follower : public Part {
 protected:
  using Part::Part;

  Tracker& tracker = world.part<Tracker>();
};

}  // namespace msnip::conformance::membership
