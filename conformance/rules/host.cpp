// Whether a host's data obeys its state machine.

#include <algorithm>

#include "conformance/rules/families.hpp"
#include "src/model/host_table.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule host_data_on_hold{
    "host.data-on-hold",
    Severity::warning,
    "Data sent in Hold",
    "A host that solicits has no transmission record for a managed group, yet sends to it. That is "
    "known only if the host has had the chance to hear the range since it started, and the capture "
    "shows Reports to it from every router on the link. Data under any live record is never a "
    "fault (reading 8). An application that does not use MSNIP is an innocent cause.",
    {"6", "7", "4"},
    revisions::msnip,
    true};

class HostRules final : public RuleFamily {
 public:
  explicit HostRules(World& capture) : RuleFamily(capture) {
    world.events.report.connect<&HostRules::on_report>(this);
    world.events.expiry.connect<&HostRules::on_expiry>(this);
    world.events.offer.connect<&HostRules::on_offer>(this);
    world.events.data.connect<&HostRules::on_data>(this);
    world.events.his.connect<&HostRules::on_his>(this);
    world.events.finish.connect<&HostRules::on_finish>(this);
  }

 private:
  /// A group lost a record.
  struct Release {
    Address group;
    Time time;
  };

  /// Data of one host that seems to be sent in Hold.
  struct Doubt {
    std::vector<Place> waiting;
    bool proven = false;
  };

  /// A link's last two offers that are a time to react apart, or more.
  struct Offers {
    Time last = never;
    Time before = never;
  };

  void on_report(const ReportSeen& seen) {
    for (const Record& record : seen.records) {
      if (record.type == RecordType::hold) release(seen.host, record.group, world.now());
    }
  }

  void on_expiry(const Expired& expired) {
    release(expired.host, expired.record.group, world.now() + tolerance.rounding);
  }

  void release(const Node& host, const Address& group, Time time) {
    constexpr std::size_t kept = 256;
    auto& releases = releases_[host];
    if (releases.size() == kept) {
      // Rather than forget one that still excuses data, let it stand for every group.
      const Release oldest = releases[kept / 2];
      releases.erase(releases.begin(), releases.begin() + kept / 2);
      releases.front() = {Address(), oldest.time + tolerance.rounding};
    }
    releases.push_back({group, time});
  }

  void on_offer(const OfferSeen& seen) {
    Offers& offers = offers_[seen.link];
    if (world.now() - offers.last > world.reaction()) offers = {world.now(), offers.last};
  }

  void on_data(const DataSeen& seen) {
    const Node& node = seen.host;
    const Address& group = seen.packet.destination;
    const bool has_record = node.host.records.transmits(group);
    if (has_record) return data_on_hold_.pass();
    if (!node.host.soliciting(world.now(), tolerance)) return;
    const auto managed = world.manages(node.link, group);
    if (host_table::state_of(managed.value_or(true), has_record) != SourceState::hold) return;
    if (!managed || !knows_range(node) || !known_empty(node, group))
      return data_on_hold_.undecided();

    // A host that has stopped running MSNIP, or is restarting, floods. Its next HIS will tell.
    constexpr std::size_t max_waiting = 32;
    Doubt& doubt = doubts_[&node];
    const Place place{node, seen.packet.frame, world.now(), node.address, group};
    data_on_hold_.undecided();
    if (doubt.proven) return accuse(place);
    if (doubt.waiting.size() < max_waiting) doubt.waiting.push_back(place);
  }

  void on_his(const HisSeen& seen) {
    if (doubts_.empty() || !seen.tracked) return;
    const Host& host = seen.sender.host;
    const Duration gap = world.now() - host.last->interest.heard;
    const auto& pattern = host.cadence.pattern();
    const bool on_time =
        pattern ? abs(gap - pattern->interval) <= tolerance.of(pattern->interval)
                : pattern_with_period(gap, host.last->interest.holdtime, {.tolerance = tolerance})
                      .has_value();
    settle(seen.sender, on_time && seen.his.genid == host.last->genid);
  }

  void on_finish(Result& /*result*/) {
    for (const auto& [node, doubt] : doubts_)
      settle(*node, node->host.soliciting(world.now(), tolerance));
  }

  void settle(const Node& node, bool went_on) {
    const auto found = doubts_.find(&node);
    if (found == doubts_.end()) return;
    Doubt& doubt = found->second;
    doubt.proven = went_on && (doubt.proven || !doubt.waiting.empty());
    for (const Place& place : std::exchange(doubt.waiting, {})) {
      if (went_on) accuse(place);
    }
  }

  void accuse(const Place& place) {
    data_on_hold_.expect(false, place, [&] {
      return Words{fmt::format("no data for {}, which is in Hold", *place.group), "data",
                   "The host sends to a managed group that no router has asked for."};
    });
  }

  /// Whether the routers offer MSNIP, and have said so since the host last started.
  bool knows_range(const Node& node) {
    const Time now = world.now();
    bool offered = false;
    for (const Node* router : node.link.routers) {
      const StandingOffer& standing = router->router->offer(now);
      if (!standing.live(now + world.reaction())) continue;
      if (!standing.offer.msnip && !router->router->multicast) continue;
      if (!standing.offer.msnip || now - standing.since <= world.reaction()) return false;
      offered = true;
    }
    const Offers& offers = offers_[node.link];
    if (offers.last == never) return settings.managed_range.has_value();
    const Time settled = now - offers.last > world.reaction() ? offers.last : offers.before;
    return offered && settled > node.host.maybe_started &&
           now - node.link.offer_changed > world.reaction();
  }

  /// Whether the capture would show any record that the host holds for the group.
  bool known_empty(const Node& node, const Address& group) {
    const Host& host = node.host;
    const Time now = world.now();
    if (host.reporters.empty() || now <= host.blind_until + world.reaction()) return false;
    // Reports are unicast, so the capture may be on the port of just one router.
    for (const Node* router : node.link.routers) {
      const bool present = router->router->multicast || router->router->advertised.offer.msnip;
      const bool seen = std::ranges::find(host.reporters, router) != host.reporters.end();
      if (present && !seen && !world.is_proxy(*router)) return false;
    }

    bool held = false;
    for (const Release& release : releases_[node]) {
      if (release.group != group && !release.group.is_unspecified()) continue;
      if (now - release.time <= world.reaction()) return false;
      held = held || release.group == group;
    }
    // A record from before the capture may live for a holdtime.
    const bool outlived = now - node.link.since > host.last->interest.holdtime + world.reaction();
    return outlived || (held && host.reporters.size() == 1);
  }

  Check data_on_hold_{world, host_data_on_hold};
  Per<Node, std::vector<Release>> releases_;
  Per<Link, Offers> offers_;
  std::unordered_map<const Node*, Doubt> doubts_;
};

}  // namespace

FamilyPointer host_rules(World& world) { return std::make_unique<HostRules>(world); }

}  // namespace msnip::conformance
