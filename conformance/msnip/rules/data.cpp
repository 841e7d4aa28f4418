// Whether a host's data obeys its state machine.

#include "conformance/msnip/rules.hpp"
#include "conformance/msnip/tracker.hpp"
#include "src/model/host_table.hpp"
#include "src/wire/groups.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule host_data_on_hold{
    "host.data-on-hold",
    Severity::warning,
    "Data sent in Hold",
    "A host that solicits has no transmission record for a managed group, yet sends to it. That "
    "is known only if the host has had the chance to hear the range since it started, and the "
    "capture shows Reports to it from every router on the link. Data under any live record is "
    "never a fault (reading 8). An application that does not use MSNIP is an innocent cause.",
    {.magma_06 = "6", .idmr_01 = "7", .idmr_00 = "4"},
    revisions::msnip,
    true};

class DataRules : SourceRules {
 public:
  explicit DataRules(World& capture) : SourceRules(capture) {
    discovery.offer.connect<&DataRules::on_offer>(this);
    sources.data.connect<&DataRules::on_data>(this);
  }

 private:
  /// The last two offers that hosts hear and that are a time to react apart, or more.
  struct Offers {
    Time last = never;
    Time before = never;
    Time last_until = never;
  };

  void on_offer(const OfferSeen& seen) {
    if (seen.packet.destination == groups::all_routers(seen.link.family)) return;
    Offers& offers = offers_[seen.link];
    if (world.now() - offers.last > world.reaction) offers = {world.now(), offers.last};
    offers.last_until = world.now() + seen.offer.lifetime;
  }

  void on_data(const Packet& packet, Source& source) {
    const Node& node = source.node;
    const Address& group = packet.destination;
    const Time now = world.now();
    if (source.transmits(group)) return data_on_hold_.met(node);
    if (now > source.solicits.last + source.solicits.period) return;
    const auto managed = discovery.manages(node.link, group);
    if (host_table::state_of(managed.value_or(true), false) != SourceState::hold) return;

    // A host may count a holdtime in whole seconds.
    const auto told = source.about(group);
    const auto just_ended = [&](const Statement& last) {
      const bool expired = last.type == RecordType::transmit;
      return now - last.ends <= world.reaction + (expired ? tolerance.rounding : Duration{});
    };
    if (std::ranges::any_of(told, just_ended)) return;
    // Data that goes on after a HOLD looks wrong, whatever else is unknown.
    const Plea doubt = told.empty() ? Plea::out_of_sight() : Plea::assuming(assume::unseen_state);
    const bool warned = managed && knows_range(source);
    if (!warned && told.empty()) return data_on_hold_.out_of_sight(node);

    // A record from before the capture may live for a holdtime, unless its router has spoken since.
    const Duration holdtime = source.last->holdtime;
    const bool outlived = now - node.link.sight.since > holdtime + world.reaction;
    const auto words = [group] {
      return Words{fmt::format("no data for {}, which is in Hold", group), "data",
                   "The host sends to a managed group that no router has asked for."};
    };
    const auto plea = [this, &source, outlived, warned, doubt, spoke = told.size()] {
      const bool known = sees_all_reports(source) && (outlived || spoke == source.reporters.size());
      return warned && known ? Plea{} : doubt;
    };
    data_on_hold_.suspect(
        {node, packet.frame, now, node.address, group}, words,
        {.span = {now - world.reaction, now},
         .needs = {watched(source.records), present(node, source.solicits, holdtime)},
         .plea = plea});
  }

  /// Whether the routers offer MSNIP, and have said so since the host last started.
  bool knows_range(const Source& source) {
    const Link& link = source.node.link;
    const Time now = world.now();
    bool offered = false;
    for (const Node* router : link.routers) {
      const StandingOffer& standing = discovery.own(*router).offer(now);
      if (!standing.live(now + world.reaction)) continue;
      if (!standing.offer.msnip && !router->routes_multicast()) continue;
      if (!standing.offer.msnip || now - standing.since <= world.reaction) return false;
      offered = true;
    }
    const Offers& offers = offers_[link];
    if (offers.last == never) return settings.managed_range.has_value();
    const Time settled = now - offers.last > world.reaction ? offers.last : offers.before;
    return offered && settled > source.may_have_started && now + world.reaction < offers.last_until;
  }

  /// Reports are unicast, so the capture may be on the port of just one router. Each router shows
  /// itself within an advertising interval.
  bool sees_all_reports(const Source& source) {
    const Link& link = source.node.link;
    const auto accounted_for = [&](const Node* router) {
      const auto reported = std::ranges::count(source.reporters, router->device, &Node::device);
      const Duration interval = discovery.own(*router).mrd_interval.value_or(mrd::default_interval);
      return world.now() - link.sight.since > world.at_most(interval) &&
             (reported > 0 || !discovery.matters(*router) || discovery.is_proxy(*router));
    };
    return !source.reporters.empty() && std::ranges::all_of(link.routers, accounted_for);
  }

  Check data_on_hold_{world, host_data_on_hold};
  Per<Link, Offers> offers_;
};

}  // namespace

void add_data_rules(World& world) { world.part<DataRules>(); }

}  // namespace msnip::conformance
