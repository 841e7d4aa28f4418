#include "conformance/discovery/tracker.hpp"

#include <algorithm>
#include <utility>

#include "conformance/timing/inference.hpp"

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

Discovery::Discovery(World& capture) : Part(capture) {
  for (const Protocol protocol : {Protocol::mrd, Protocol::nd, Protocol::msnip}) {
    world.on(protocol).connect<&Discovery::on_message>(this);
  }
  world.census.connect<&Discovery::on_census>(this);
}

Advertised& Discovery::operator[](const Node& router) {
  if (own(router).heard()) return own(router);
  for (const Node* other : router.link.routers) {
    if (other->device == router.device && own(*other).heard()) return own(*other);
  }
  return own(router);
}

void Discovery::on_message(const Seen& seen) {
  const Decoded& decoded = seen.message;
  if (seen.protocol == Protocol::msnip) {
    links_[seen.link].has_msnip = true;
    if (decoded.as<RangeMap>() == nullptr) return;
  }
  if (!seen.packet.timed) return;
  const bool asks = decoded.as<Solicitation>() != nullptr;
  if (asks) links_[seen.link].solicited = world.now();
  if (!asks) world.network.make_router(seen.sender, Device::Role::router);
  if (seen.standing == Standing::dropped) return;
  if (asks) return message(seen);

  if (seen.protocol != Protocol::nd)
    world.network.make_router(seen.sender, Device::Role::multicast_router);
  message(seen);
  if (const auto* advertisement = decoded.as<Advertisement>()) {
    on_advertisement(seen, *advertisement);
  } else if (decoded.as<Termination>() != nullptr) {
    Advertised& router = own(seen.sender);
    seen.sender.device->restarted = world.now();
    router.mrd_interval.reset();
    if (seen.link.family == Family::ipv4) router.options.offer.lifetime = {};
    world.expect_traffic({});
  }

  if (seen.standing == Standing::doubtful) {
    seen.link.reconfigured = world.now();  // for all that is known of what was cut off
  } else if (auto next = offer_in(decoded, seen.link.family)) {
    on_offer(seen, std::move(*next));
  }
}

/// Tells from the rhythm of a router's Advertisements when it started.
void Discovery::on_advertisement(const Seen& seen, const Advertisement& advertisement) {
  Advertised& router = own(seen.sender);
  const Time now = world.now();
  const Duration interval = std::chrono::seconds(advertisement.interval);
  const Duration slack = tolerance.of(interval);
  const Duration initial_gap = world.at_most(mrd::initial_interval);
  router.mrd_interval = interval;
  seen.sender.device->life.period = interval + slack;
  const Time before = std::exchange(router.last_advertisement, now);
  if (before == never) {
    // One that opens no burst, and comes no later than it was due, is not a router's first.
    if (now - seen.link.sight.since > interval + slack) return;
    return world.timers.at(now + initial_gap, [&router, &node = seen.sender, now, interval] {
      if (router.last_advertisement != now) return;
      node.device->up_since = std::min(node.device->up_since, now - interval);
    });
  }

  const Duration gap = now - before;
  const bool regular = advertisement.format == DiscoveryFormat::draft
                           ? gap >= mrd::shortest_draft_period(interval) - slack
                           : off_grid(gap, interval, 2) <= slack;
  // A router that never keeps its interval does not restart all the time.
  const bool was_regular = std::exchange(router.regular, regular);
  const bool hurried = !regular && (was_regular || gap <= initial_gap);
  // Even a late answer is an answer.
  const bool solicited = now - links_[seen.link].solicited <= mrd::default_interval;
  if ((hurried || gap > mrd::dead_interval(interval)) && !solicited) {
    seen.sender.device->restarted = now;
  }
}

void Discovery::on_offer(const Seen& seen, Offer next) {
  const Time now = world.now();
  Advertised& router = own(seen.sender);
  StandingOffer& standing = seen.protocol == Protocol::msnip ? router.map : router.options;
  const bool changed = standing.heard() &&
                       (next.msnip != standing.offer.msnip || next.range != standing.offer.range);
  offer({seen, next, standing, changed});

  if (changed) seen.link.reconfigured = now;
  if (changed || !standing.live(now)) {
    standing.since = now;
    standing.repeats = 0;
    if (next.range) router.ever_offered = router.ever_offered | *next.range;
    constexpr std::size_t max_prefixes = 1024;
    if (next.flawed || router.ever_offered.prefixes().size() > max_prefixes) {
      router.ever_offered = GroupRange({*Prefix::make(Address::v4(0), 0)});
    }
  }
  if (standing.heard()) {
    standing.longest_gap = std::max(standing.longest_gap, now - standing.last);
  } else {
    standing.first = now;
  }
  standing.offer = std::move(next);
  standing.last = now;
  standing.frame = seen.packet.frame;
  ++standing.repeats;
  world.expect_traffic(silence_limit(standing));
  if (!standing.offer.range) return;
  router.ranges.period = standing.longest_gap;
  world.docket.hear(router.ranges);
}

const GroupRange* Discovery::fixed_range(Family family) const {
  const auto& given = settings.managed_range;
  if (given && !given->empty()) {
    // Prefixes are sorted by family.
    const Prefix& edge =
        family == Family::ipv4 ? given->prefixes().front() : given->prefixes().back();
    if (edge.address().family() == family) return &*given;
  }
  return family == Family::ipv6 ? &GroupRange::ssm(family) : nullptr;
}

std::optional<bool> Discovery::manages(const Link& link, const Address& group) {
  if (const GroupRange* range = fixed_range(link.family)) return range->contains(group);
  std::optional<bool> managed;
  for (const Node* router : link.routers) {
    const StandingOffer& standing = own(*router).offer(world.now());
    if (!standing.live(world.now()) || !standing.offer.range) continue;
    const bool inside = standing.offer.range->contains(group);
    if (standing.offer.flawed || (managed && managed != inside)) return std::nullopt;
    managed = inside;
  }
  return managed;
}

bool Discovery::is_proxy(const Node& node) const {
  return std::ranges::any_of(settings.proxies, [&](const Address& proxy) {
    const auto named = node.link.nodes.find(proxy);
    return named != node.link.nodes.end() && named->second->device == node.device;
  });
}

bool Discovery::has_proxy(const Link& link) const {
  return !settings.proxies.empty() &&
         std::ranges::any_of(link.routers, [&](const Node* router) { return is_proxy(*router); });
}

Need Discovery::alive(const Node& router) {
  Advertised& advertised = (*this)[router];
  const StandingOffer& standing = advertised.offer(world.now());
  const bool tells_range =
      router.link.family == Family::ipv4 && standing.live(world.now()) && standing.offer.range;
  return conformance::alive(router, tells_range ? advertised.ranges : router.device->life);
}

void Discovery::on_census(Census& census) {
  for (const Link& link : world.network.links) {
    auto& range = census[link].managed_range;
    if (links_[link].has_msnip) {
      census[link].revisions = link.revisions();
      if (const GroupRange* fixed = fixed_range(link.family)) range = fixed->to_string();
    }
    for (const Node* router : link.routers) {
      const Advertised& advertised = own(*router);
      const Offer& last = advertised.offer(router->device->life.last).offer;
      if (!range && last.msnip && last.range) range = last.range->to_string();
      auto& periods = census[*router].periods;
      if (advertised.mrd_interval &&
          std::ranges::count(periods, "Advertisement", &Period::message) == 0) {
        periods.push_back({"Advertisement", advertised.mrd_interval});
      }
    }
  }
}

}  // namespace msnip::conformance
