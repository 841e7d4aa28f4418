#pragma once

#include <span>
#include <unordered_map>

#include "conformance/discovery/tracker.hpp"
#include "conformance/engine/check.hpp"
#include "conformance/membership/queriers.hpp"
#include "conformance/msnip/source.hpp"

namespace msnip::conformance {

struct HisSeen : Seen {
  Source& source;
  const HeardHis& his;
  bool tracked;  ///< an earlier HIS still keeps routers Tracking
  bool starts;   ///< the link was watched for a holdtime before, and the host was silent
};

struct ReportSeen : Seen {
  const Report& report;
  std::span<const Record> records;
  Source& source;
  bool answer;  ///< it follows an HIS closely enough to be its answer
};

inline Place at(const ReportSeen& seen, std::optional<Address> group = {}) {
  return {seen.sender, seen.packet.frame, seen.packet.time, seen.source.node.address, group};
}

/// Follows each source's HISs, and what routers tell it.
class Sources : Part {
 public:
  static constexpr std::size_t max_records_per_host = 65536;

  explicit Sources(World& capture);

  // Rules hear of these before they are taken in.
  Signal<const ReportSeen> any_report;  ///< even one that is broken or has no stamp
  Signal<const ReportSeen> report;      ///< one that need not be dropped
  Signal<const HisSeen> his;
  Signal<const Packet, Source> data;
  Signal<Source, const Statement> expiry;
  /// A Report has been taken in.
  Signal<const Source> told;

  /// Null unless an HIS came from the node, or a Report went to it.
  [[nodiscard]] Source* find(const Node& node) const { return sources_.find(node); }
  void for_each(const auto& visit) const { sources_.for_each(visit); }
  /// The sources that a receiver on `link` may mean by an address: the link's own, or else a few
  /// elsewhere.
  std::vector<Source*> meant_by(const Address& address, const Link& link);
  /// The Reports of the router's device.
  Witness& reports(const Node& router) { return reports_[*router.device]; }
  [[nodiscard]] bool has_reported(const Node& router) { return reports(router).last != never; }

  /// The longest gap between two HISs of a start-up.
  const Duration startup_gap = world.at_most(settings.startup_interval);

 private:
  void on_message(const Seen& seen);
  void on_his(const Seen& seen, const His& body);
  void meet(Source& source, Duration holdtime);
  [[nodiscard]] bool may_start(const Source& source, const HeardHis& heard) const;
  void on_report(const Seen& seen, const Report& body);
  void take_records(const ReportSeen& seen);
  void on_data(const Packet& packet, Link& link);
  void watch_expiry(Source& source, Time when);
  void expire(Source& source);
  void tell(Activity::Kind kind, const Source& source, const Statement& statement);

  Discovery& discovery_ = world.part<Discovery>();
  Queriers& queriers_ = world.part<Queriers>();
  Per<Node, Source> sources_;
  Per<Device, Witness> reports_;
  std::unordered_multimap<Address, Source*> by_address_;
  std::vector<Source*> unlisted_;  // not yet in the above, which many captures never need
  std::vector<Record> records_;    // of the Report at hand
};

/// A family of MSNIP rules.
class SourceRules : protected Part {
 public:
  using Part::Part;

 protected:
  Sources& sources = world.part<Sources>();
  Discovery& discovery = world.part<Discovery>();
  Queriers& queriers = world.part<Queriers>();
};

}  // namespace msnip::conformance
