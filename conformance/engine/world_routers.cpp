// What discovery, Range Maps, Queries and Hellos do to the World, and who is taken to be alive.

#include <algorithm>

#include "conformance/engine/world.hpp"
#include "src/wire/text.hpp"

namespace msnip::conformance {
namespace {

/// How long a router that goes on can stay silent.
Duration silence_limit(const StandingOffer& standing) {
  // ND Advertisements state a long lifetime and no interval. Their gaps vary by a factor of three.
  const Duration seen = standing.repeats > 3 ? 4 * standing.longest_gap : Duration::max();
  return std::max(std::min(standing.offer.lifetime, seen),
                  mrd::dead_interval(mrd::default_interval));
}

}  // namespace

Router& World::router_of(Node& node) {
  if (node.router) return *node.router;
  node.router = std::make_unique<Router>();
  node.link.routers.push_back(&node);
  node.link.has_proxy = node.link.has_proxy || is_proxy(node);
  if (node.link.routers.size() > max_routers_per_link) {
    ledger.stop(fmt::format("a link has more than {} routers", max_routers_per_link));
  }
  return *node.router;
}

void World::on_discovery(const Seen& seen) {
  const Decoded& message = seen.message;
  if (message.as<Solicitation>() != nullptr) {
    events.discovery(seen);
    seen.link.solicited = now();
    return;
  }
  if (seen.standing == Standing::dropped) return events.discovery(seen);

  Router& router = router_of(seen.sender);
  events.discovery(seen);
  router.multicast = router.multicast || seen.protocol != Protocol::nd;
  watch_for_restart(seen.sender, message);
  if (const auto* advertisement = message.as<Advertisement>()) {
    router.mrd_interval = std::chrono::seconds(advertisement->interval);
  }
  if (message.as<Termination>() != nullptr) {
    router.mrd_interval.reset();
    if (seen.link.family == Family::ipv4) router.advertised.offer.lifetime = {};
    last_offer_ = never;
  }

  if (seen.standing == Standing::doubtful) {
    // Whatever was cut off may have been news.
    seen.link.offer_changed = now();
  } else if (auto offer = offer_in(message, seen.link.family)) {
    on_offer(seen, std::move(*offer));
  }
}

void World::on_offer(const Seen& seen, Offer offer) {
  Router& router = *seen.sender.router;
  StandingOffer& standing = seen.protocol == Protocol::msnip ? router.mapped : router.advertised;
  const bool changed = standing.heard() &&
                       (offer.msnip != standing.offer.msnip || offer.range != standing.offer.range);
  events.offer({seen, offer, standing, changed});

  if (changed) seen.link.offer_changed = now();
  if (changed || !standing.live(now())) {
    standing.since = now();
    standing.repeats = 0;
    if (offer.range) router.ever_offered = router.ever_offered | *offer.range;
    constexpr std::size_t max_prefixes = 1024;
    if (offer.flawed || router.ever_offered.prefixes().size() > max_prefixes) {
      router.ever_offered = GroupRange({*Prefix::make(Address::v4(0), 0)});
    }
  }
  if (standing.heard()) {
    standing.longest_gap = std::max(standing.longest_gap, now() - standing.last);
  } else {
    standing.first = now();
  }
  standing.offer = std::move(offer);
  standing.last = now();
  standing.frame = seen.packet.frame;
  ++standing.repeats;

  last_offer_ = now();
  longest_silence_ = silence_limit(standing);
}

void World::on_evidence(const Packet& packet, const Decoded& message, Link& link) {
  if (!packet.timed || message.checksum_status == ChecksumStatus::bad) return;
  events.evidence({packet, message, link});

  const auto* query = message.as<MembershipQuery>();
  const bool from_router = query != nullptr || message.as<PimHello>() != nullptr;
  if (!from_router || packet.source.is_unspecified()) return;
  Node& sender = node_at(link, packet.source);
  router_of(sender).multicast = true;
  if (message.intact()) watch_for_restart(sender, message);
  if (query != nullptr) on_query(sender, *query);
  hear(sender, packet);
}

void World::on_query(Node& sender, const MembershipQuery& query) {
  Link& link = sender.link;
  Router& router = *sender.router;
  // A router that knew of a better querier would keep quiet (magma-06, 10.3).
  const auto querier = link.election.querier(now());
  const bool usurps = querier && querier != sender.address;
  if (usurps && query.group.is_unspecified() && sender.last_heard != never)
    router.restarted = now();
  if (usurps || link.last_querier != sender.address || router.restarted == now()) {
    link.unexpected_query = now();
  }
  link.election.hear(now(), sender.address, query);
  link.last_querier = sender.address;
  link.last_query = now();
  router.last_query = now();
}

void World::watch_for_restart(Node& node, const Decoded& message) {
  // Even a late answer is an answer.
  const bool solicited = now() - node.link.solicited <= mrd::default_interval;
  if (node.router->signs.shown_by(now(), message, solicited, settings.tolerance)) {
    node.router->restarted = now();
  }
}

std::optional<bool> World::manages(const Link& link, const Address& group) const {
  if (const GroupRange* range = fixed_range(link.family)) return range->contains(group);
  std::optional<bool> managed;
  for (const Node* node : link.routers) {
    const StandingOffer& standing = node->router->offer(now());
    if (!standing.live(now()) || !standing.offer.range) continue;
    const bool inside = standing.offer.range->contains(group);
    if (standing.offer.flawed || (managed && managed != inside)) return std::nullopt;
    managed = inside;
  }
  return managed;
}

void World::if_alive(Node& router, Time since, Time deadline, std::function<void()> action) {
  // These pile up behind a router that is gone. Those left out could only raise a count.
  constexpr std::size_t always_room = 16;
  constexpr std::size_t shared_room = 16384;
  auto& provisos = router_of(router).provisos;
  if (provisos.size() >= always_room && provisos_ >= shared_room) return;
  provisos.push_back({since, deadline, std::move(action)});
  ++provisos_;
  if (router.last_heard > deadline) schedule_review(router);
}

// A restart shows only in the router's second Advertisement.
void World::schedule_review(Node& node) {
  if (std::exchange(node.router->review_due, true)) return;
  timers.at(now() + mrd::initial_interval + reaction_, [this, &node, heard = node.last_heard] {
    node.router->review_due = false;
    review(node, heard);
    if (node.last_heard > heard && !node.router->provisos.empty()) schedule_review(node);
  });
}

void World::review(Node& node, Time heard) {
  Router& router = *node.router;
  // In IPv4 a new range is in force before the message that tells of it.
  const StandingOffer& standing = router.offer(now());
  if (node.link.family == Family::ipv4 && standing.live(heard))
    heard = std::min(heard, standing.last);

  for (auto& proviso : std::exchange(router.provisos, {})) {
    const bool stands = upheaval(node) < proviso.since;
    if (stands && heard <= proviso.deadline) {
      router.provisos.push_back(std::move(proviso));
      continue;
    }
    --provisos_;
    if (stands) proviso.action();
  }
}

}  // namespace msnip::conformance
