// Whether routers pass on what is known of receivers.

#include <algorithm>

#include "conformance/rules/bridged_hosts.hpp"
#include "conformance/rules/families.hpp"
#include "conformance/rules/receiver_evidence.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule report_missing_transmit{
    "report.missing-transmit",
    Severity::warning,
    "Receiver not reported",
    "Somewhere in the capture a receiver joins, by IGMPv3, MLDv2 or PIM, a source that solicits, "
    "in "
    "a managed group, and no router has said TRANSMIT in time. Only joins that name the source "
    "count. If no Report is seen on the link at all, the subject is its querier, unless its "
    "routers advertise without the Operation option.",
    {"5.2 and 7", "5.2 and 8", "3.3 and 5"},
    revisions::msnip,
    true};

constexpr Rule report_missing_hold{
    "report.missing-hold",
    Severity::warning,
    "Last receiver left without a HOLD",
    "The last receiver of a channel left, its timers ran out, and a router leaves the host's "
    "record standing. Receivers on links that the capture lacks would explain it, so this is "
    "judged only with --all-links.",
    {"5.2 and 7", "5.2 and 8", "3.3 and 5"},
    revisions::msnip,
    true};

class ReceiverRules final : public RuleFamily {
 public:
  explicit ReceiverRules(World& capture) : RuleFamily(capture) {
    if (!settings.all_links) missing_hold_.inapplicable();
    world.events.his.connect<&ReceiverRules::on_his>(this);
    world.events.last_call.connect<&ReceiverRules::on_last_call>(this);
  }

 private:
  using Sighting = ReceiverEvidence::Sighting;

  struct Awaited {
    bool answer = false;
  };

  /// Calls `visit` on the address wherever it has solicited.
  void for_hosts(const Address& address, const auto& visit) {
    for (Node* host : std::exchange(new_hosts_, {})) hosts_.emplace(host->address, host);
    const auto [first, last] = hosts_.equal_range(address);
    for (auto at = first; at != last; ++at) visit(*at->second);
  }

  void on_his(const HisSeen& seen) {
    Node& host = seen.sender;
    if (seen.standing != Standing::accepted) return;
    if (!host.host.last) new_hosts_.push_back(&host);
    if (evidence_.channels().empty()) return;

    const auto first = evidence_.channels().lower_bound({host.address});
    if (first == evidence_.channels().end() || first->first.source != host.address) return;
    // One look at the host's channels serves a whole burst of HISs.
    if (std::exchange(awaited_[host].answer, true)) return;
    world.timers.at(world.now() + world.reaction(), [this, &host, asked = seen.his] {
      awaited_[host].answer = false;
      const auto& channels = evidence_.channels();
      for (auto at = channels.lower_bound({host.address});
           at != channels.end() && at->first.source == host.address; ++at) {
        judge_transmit(host, at->first.group, asked, asked.frame);
      }
    });
  }

  void on_joined(const Channel& channel, const Sighting& sighting) {
    const auto& sightings = evidence_.channels().at(channel);
    if (sightings.size() == 1) tell(Activity::Kind::receiver_joined, channel, sighting);
    for_hosts(channel.source, [&](Node& host) {
      if (!host.host.tracked(world.now())) return;
      world.timers.at(world.now() + world.reaction(),
                      [this, &host, channel, asked = *host.host.last, frame = sighting.frame] {
                        judge_transmit(host, channel.group, asked, frame);
                      });
    });
  }

  void on_gone(const Channel& channel, const Sighting& last) {
    tell(Activity::Kind::receiver_left, channel, last);
    if (!settings.all_links) return;
    // A receiver that joined before the capture shows only when it is next asked.
    const QueryTimers& timers = last.link->election.timers();
    const Time all_known = world.links.front().since + timers.interval + timers.response;
    for_hosts(channel.source, [&](Node& host) {
      missing_hold_.undecided();
      world.timers.at(std::max(world.now(), all_known) + world.reaction(),
                      [this, &host, channel, last, left = world.now()] {
                        judge_hold(host, channel, last, left);
                      });
    });
  }

  void tell(Activity::Kind kind, const Channel& channel, const Sighting& sighting) const {
    world.tell(
        {kind, world.now(), sighting.frame, sighting.link->id, channel.source, channel.group});
  }

  /// A receiver that routers have had the time to hear of, and that cannot be another host's.
  [[nodiscard]] const Sighting* receiver_of(const Node& host, const Address& group) const {
    const auto found = evidence_.channels().find({host.address, group});
    if (found == evidence_.channels().end()) return nullptr;
    for (const auto& [table, sighting] : found->second) {
      const auto local = sighting.link->nodes.find(host.address);
      const bool anothers =
          local != sighting.link->nodes.end() && local->second != &host && local->second->host.last;
      if (sighting.interest == Membership::Interest::joined && !anothers &&
          world.now() - sighting.since >= world.reaction()) {
        return &sighting;
      }
    }
    return nullptr;
  }

  void judge_transmit(Node& node, const Address& group, const HeardHis& asked, FrameNumber frame) {
    const Host& host = node.host;
    const Time now = world.now();
    const Sighting* receiver = receiver_of(node, group);
    const bool managed =
        world.manages(node.link, group).value_or(GroupRange::ssm(group.family()).contains(group));
    if (receiver == nullptr || !managed || !asked.interest.tracking(now)) return;
    if (host.records.transmits(group)) return missing_transmit_.pass();

    Node* router = responsible_router(node);
    if (router == nullptr || router->first_heard > asked.interest.heard || node.link.has_proxy ||
        now <= host.blind_until || evidence_.uncertain() ||
        told_on_another_port(node, group, *router)) {
      return missing_transmit_.undecided();
    }
    const bool reports = router->router->reports();
    Finding finding = missing_transmit_.breach(
        {*router, frame, now - world.reaction(), node.address, group},
        {fmt::format("TRANSMIT {} within {}", group, seconds_text(tolerance.reaction)), "none",
         fmt::format("Frame {} shows a receiver of ({}, {}), and the source is not told in time.{}",
                     receiver->frame, node.address, group,
                     reports
                         ? ""
                         : " No Report of this router is seen at all: it may not run MSNIP, it may "
                           "ignore an unpadded HIS, or the capture point may not see unicast.")});
    // A router that restarts has to hear both the host and the receiver again.
    const Time since =
        std::min(asked.interest.heard, now - receiver->link->election.timers().membership());
    const Time restart_shows =
        router->router->restarted >= since && reports ? since : asked.interest.heard;
    if (reports)
      return missing_transmit_.fail_if_alive(*router, restart_shows, now, std::move(finding));

    missing_transmit_.undecided();
    world.if_alive(*router, restart_shows, now, [this, &node, held = std::move(finding)] {
      constexpr std::size_t max_held = 4096;
      if (unreported_.size() < max_held) unreported_.emplace_back(&node.link, held);
    });
  }

  /// A link on which the router is not heard is no port of the same bridge.
  bool told_on_another_port(const Node& node, const Address& group, const Node& router) {
    const Node* twin = bridged_.answered_elsewhere(node);
    return twin != nullptr && twin->link.nodes.contains(router.address) &&
           (twin->host.records.transmits(group) || world.now() <= twin->host.blind_until);
  }

  /// The one router that reports to the host, or else the querier, or else any.
  [[nodiscard]] Node* responsible_router(const Node& node) const {
    if (node.host.reporters.size() == 1) return node.host.reporters.front();
    const auto& routers = node.link.routers;
    const auto querier = node.link.election.querier(world.now());
    const auto rank = [&](const Node* router) {
      const bool multicast = router->router->multicast || router->router->advertised.offer.msnip;
      return std::tuple(multicast, router->router->reports(), router->address == querier,
                        router->last_heard);
    };
    const auto best = std::ranges::max_element(routers, {}, rank);
    return best != routers.end() && std::get<0>(rank(*best)) ? *best : nullptr;
  }

  /// Whether routers decline MSNIP can show late, so those that never reported are accused last.
  void on_last_call(Result& /*result*/) {
    for (auto& [link, finding] : unreported_) {
      const bool declined = std::ranges::any_of(link->routers, [](const Node* router) {
        const StandingOffer& standing = router->router->offer(router->last_heard);
        return standing.heard() && !standing.offer.msnip && router->router->multicast;
      });
      if (!declined) missing_transmit_.fail(std::move(finding));
    }
  }

  void judge_hold(const Node& host, const Channel& channel, const Sighting& last, Time left) {
    const Time now = world.now();
    const bool wanted = evidence_.channels().contains(channel) ||
                        evidence_.channels().contains(any_source(channel.group));
    if (wanted || evidence_.uncertain() || now <= host.host.blind_until ||
        !host.host.tracked(now) || world.manages(host.link, channel.group) == false) {
      return;
    }
    if (!host.host.records.transmits(channel.group) && !host.host.reporters.empty())
      missing_hold_.pass();
    for (const auto& record : host.host.records.entries()) {
      if (record.group != channel.group) continue;
      Node& router = *host.link.nodes.at(record.router);
      missing_hold_.fail_if_alive(
          router,
          std::min(left, host.host.last->interest.heard) - host.host.last->interest.holdtime, now,
          missing_hold_.breach(
              {router, last.frame, left, host.address, channel.group},
              {fmt::format("HOLD {} within {}", channel.group, seconds_text(tolerance.reaction)),
               "none",
               fmt::format("The last receiver of ({}, {}) has left, and the source is not told.",
                           host.address, channel.group)}));
    }
  }

  Check missing_transmit_{world, report_missing_transmit};
  Check missing_hold_{world, report_missing_hold};
  ReceiverEvidence evidence_{
      world,
      [this](const Channel& channel, const Sighting& sighting) { on_joined(channel, sighting); },
      [this](const Channel& channel, const Sighting& last) { on_gone(channel, last); }};
  BridgedHosts bridged_{world};
  Per<Node, Awaited> awaited_;
  std::unordered_multimap<Address, Node*> hosts_;
  std::vector<Node*> new_hosts_;  // not yet in the above, which many captures never need
  std::vector<std::pair<const Link*, Finding>> unreported_;
};

}  // namespace

FamilyPointer receiver_rules(World& world) { return std::make_unique<ReceiverRules>(world); }

}  // namespace msnip::conformance
