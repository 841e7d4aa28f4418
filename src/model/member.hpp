#pragma once

#include <map>
#include <optional>
#include <set>

#include "src/model/compatibility.hpp"
#include "src/model/member_reports.hpp"
#include "src/model/subscriber.hpp"

namespace msnip {

struct MemberConfig {
  Address address;  ///< 0.0.0.0 for an IPv4 host that has none
  MembershipVersion version = MembershipVersion::igmpv3;  ///< the newest that it knows
  unsigned robustness = QueryTimers{}.robustness;
  std::size_t mtu = ethernet_mtu;
  /// The longest pause before a repeat. Unset, it is 1 s, and 10 s in the older versions.
  std::optional<Duration> repeat_interval;
  /// How long one Query keeps it at an older version. Unset, as its own version's RFC says.
  std::optional<Duration> older_querier_timeout;
  /// Whether it sends an older Leave even if another member reported last.
  bool always_leaves = false;
  /// How long after a start its Reports come from no address (RFC 3590, 4).
  Duration address_detection{};
};

/// A host's side of IGMP or MLD, in any version. It falls back while an older querier is present.
class Member final : public Subscriber {
 public:
  /// Throws std::invalid_argument, naming the setting, if the configuration cannot work.
  explicit Member(const MemberConfig& config);

  /// Takes a source out of a join for every source, or puts it back. A join that names the source
  /// outranks this. Throws std::invalid_argument if the two make no channel.
  void block(Context& context, const Address& source, const Address& group, bool blocked = true);

  void start(Context& context) override;
  /// It announces its leaves once.
  void stop(Context& context) override;
  void receive(Context& context, Port port, const Datagram& datagram) override;
  void advance(Context& context) override;
  [[nodiscard]] std::optional<Time> next_deadline() const override;

 private:
  /// What the applications have asked for, of one group.
  struct Wish {
    std::set<Address> joined;  ///< with the unspecified address for every source
    std::set<Address> blocked;

    [[nodiscard]] SourceFilter filter() const;
  };

  void change(Time now, const Channel& channel, bool joined) override;
  void note_change(Time now, const Address& group);
  void announce_afresh(Time now);
  void enter(MembershipVersion mode);
  void adopt_filter(Context& context, const Address& group, SourceFilter filter);
  [[nodiscard]] std::optional<Decoded> read(const Datagram& datagram) const;
  void hear_query(Context& context, const MembershipQuery& query, MembershipVersion version);
  void send_due(Context& context);
  void send(Context& context, const Body& body) const;

  MemberConfig config_;
  std::map<Address, Wish> wishes_;
  std::set<Address> changed_;  // the groups whose wish the filter does not show yet
  std::optional<Time> changed_at_;

  // These last from one start to the next.
  Filters filters_;
  std::optional<Time> tentative_until_;
  QueryTimers stated_;
  Compatibility queriers_;
  MembershipVersion mode_ = MembershipVersion::igmpv3;
  FilterReports filter_reports_{{}};
  GroupReports group_reports_{{}};
};

}  // namespace msnip
