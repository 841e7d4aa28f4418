#include "conformance/membership/queriers.hpp"

#include <algorithm>
#include <utility>

namespace msnip::conformance {
namespace {

bool shows_a_router(const Seen& seen) {
  return seen.packet.timed && seen.standing != Standing::dropped &&
         !seen.sender.address.is_unspecified();
}

void keep_recent(std::deque<Time>& times, Time time) {
  if (times.size() == 8) times.pop_front();
  times.push_back(time);
}

}  // namespace

Queriers::Queriers(World& capture) : Part(capture) {
  world.on(Protocol::igmp).connect<&Queriers::on_membership>(this);
  world.on(Protocol::mld).connect<&Queriers::on_membership>(this);
  world.on(Protocol::pim).connect<&Queriers::on_pim>(this);
  world.census.connect<&Queriers::on_census>(this);
}

void Queriers::on_pim(const Seen& seen) {
  const auto* hello = seen.message.as<PimHello>();
  if (hello == nullptr || !shows_a_router(seen)) return;
  world.network.make_router(seen.sender, Device::Role::multicast_router);
  if (seen.standing != Standing::accepted) return;
  const auto before = std::exchange(routers_[seen.sender].generation, hello->generation_id());
  if (before && before != hello->generation_id()) seen.sender.device->restarted = world.now();
}

void Queriers::on_membership(const Seen& seen) {
  const auto* query = seen.message.as<MembershipQuery>();
  if (query == nullptr || !shows_a_router(seen)) return;
  Node& sender = seen.sender;
  world.network.make_router(sender, Device::Role::multicast_router);
  OnLink& link = links_[seen.link];
  Router& router = routers_[sender];
  const Time now = world.now();

  // A router that knew of a better querier would keep quiet.
  const auto querier = link.election.querier(now);
  const bool usurps = querier && querier != sender.address;
  const bool general = is_general(*query, seen.link.family);
  if (general && seen.standing == Standing::accepted) {
    const bool restarted = breaks_rhythm(router, *query) || (usurps && sender.first_heard != never);
    if (restarted) sender.device->restarted = now;
  }
  if (usurps || sender.device->restarted == now || (link.last_sender != &sender)) {
    keep_recent(link.unexpected, now);
  }
  if (general) keep_recent(link.general, now);
  link.election.hear(now, sender.address, *query);
  link.last_sender = &sender;
  router.last_query = now;
  world.docket.hear(link.queries);
}

bool Queriers::breaks_rhythm(Router& router, const MembershipQuery& query) const {
  const Time before = std::exchange(router.last_general, world.now());
  if (before == never) return false;
  QueryTimers timers;
  adopt(timers, query, query.group.family());
  const Duration gap_before = std::exchange(router.gap, world.now() - before);
  const Duration slack = tolerance.of(timers.interval);
  // The start was at the first of the start-up Queries, not at the later ones.
  const Duration startup = timers.startup_interval();
  // A timer that runs late does not run evenly either.
  const Duration lag = gap_before - timers.interval;
  const Duration wobble = lag > slack && lag < timers.interval / 2 ? lag : Duration{};
  return abs(router.gap - startup) > tolerance.of(startup) &&
         abs(router.gap - timers.interval) > slack && abs(router.gap - gap_before) > slack + wobble;
}

bool Queriers::may_have_prompted(const Link& link, Time time, Time started) {
  const OnLink& state = links_[link];
  const Duration longest =
      std::max(state.election.timers().response, QueryTimers{}.response) + world.reaction;
  if (time - state.queries.last > longest) return false;
  const auto prompts = [&](Time query) {
    return time - query > -world.reaction && time - query <= longest;
  };
  const auto first = std::ranges::lower_bound(state.general, started);
  const bool its_first = first != state.general.end() &&
                         *first - started <= world.at_most(state.election.timers().interval);
  return std::ranges::any_of(state.unexpected, prompts) || (its_first && prompts(*first));
}

void Queriers::on_census(Census& census) {
  for (const Link& link : world.network.links) {
    const OnLink& state = links_[link];
    if (const auto querier = state.election.querier(state.queries.last);
        querier && state.last_sender != nullptr) {
      census[*link.nodes.at(*querier)].roles.emplace_back("querier");
    }
  }
}

}  // namespace msnip::conformance
