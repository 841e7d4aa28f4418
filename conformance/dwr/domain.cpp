#include "conformance/dwr/domain.hpp"

#include <algorithm>
#include <limits>

namespace msnip::conformance {

DwrMargins::DwrMargins(const World& world) : tolerance(world.settings.tolerance) {
  const Settings& settings = world.settings;
  assumed.robustness = settings.dwr_robustness.value_or(assumed.robustness);
  assumed.query_interval = settings.dwr_query_interval.value_or(assumed.query_interval);
  assumed.round_trip = settings.dwr_round_trip.value_or(assumed.round_trip);
  crossing = assumed.round_trip + tolerance.of(assumed.round_trip);
  reaction = assumed.round_trip + world.reaction;
}

DwrDomain::DwrDomain(const World& world, std::size_t number)
    : index(number),
      margins(world),
      intervals_given(world.settings.dwr_query_interval.has_value()),
      sight{world.now()},
      election(margins.assumed),
      membership(std::numeric_limits<std::size_t>::max()) {}

DwrRouter* DwrDomain::querier(Time now) {
  const auto rank = election.querier(now);
  return rank ? &routers.at(rank->address) : nullptr;
}

void DwrDomain::interpret(DwrSeen& seen, Time now) const {
  if (seen.is(DwrType::query)) return interpret_query(seen, now);
  const auto& border = seen.router.border;
  seen.summary = seen.is(DwrType::report) && seen.multicast() && border &&
                 now <= margins.summary_deadline(*border);
}

void DwrDomain::interpret_query(DwrSeen& seen, Time now) const {
  const DwrBorder before = seen.router.border.value_or(DwrBorder{.timers = margins.assumed});
  DwrBorder& after = seen.border = before;
  const bool all = seen.content.general();
  after.rank = dwr::rank_of(seen.packet.source, seen.header.format, seen.header.priority);
  after.timers.adopt(seen.header, all);
  after.interval_known |= intervals_given || seen.header.query_interval != 0;
  after.last_query = now;
  if (dwr::reply_address(seen.packet, seen.content) == seen.packet.source) {
    const Duration response = all ? after.timers.response : after.timers.fast_response;
    after.unicast_ends = std::max(after.unicast_ends, now + response);
  }

  // An unknown option may make a special Query of what looks like a general one.
  const Duration gap = now - before.last_general;
  seen.periodic = all && (seen.content.caveats.none() || before.last_general == never ||
                          margins.matches(gap, after.timers.query_interval));
  if (!seen.periodic) return;

  if (!intervals_given && seen.header.query_interval == 0) {
    const Duration gap_before = before.last_general - before.general_before;
    if (margins.matches(gap, after.timers.query_interval)) {
      after.interval_known = true;
    } else if (before.general_before != never && margins.matches(gap, gap_before) &&
               gap > after.timers.response && gap < std::chrono::days(1)) {
      after.interval_known = true;
      after.timers.query_interval = gap;
    }
  }
  after.gap = gap_of(before, after, now);
  after.general_before = before.last_general;
  after.last_general = now;
  const bool hurried = after.gap == QueryGap::early && before.gap == QueryGap::early;
  if (after.gap != QueryGap::regular && !hurried) after.run_since = now;
}

QueryGap DwrDomain::gap_of(const DwrBorder& before, const DwrBorder& after, Time now) const {
  if (!watched_since(before.last_general) || !after.interval_known) return QueryGap::unknown;
  const Duration gap = now - before.last_general;
  const Duration interval = before.timers.query_interval;
  // A new interval may be announced before it is kept, or after.
  if (margins.matches(gap, interval) || margins.matches(gap, after.timers.query_interval)) {
    return QueryGap::regular;
  }
  const bool outranked = std::ranges::any_of(borders, [&](const DwrRouter* other) {
    return other->border->rank < before.rank &&
           other->border->last_query > before.last_general - margins.crossing;
  });
  if (outranked) return QueryGap::yielded;
  if (gap < interval) return QueryGap::early;
  return gap < before.timers.other_querier() ? QueryGap::late : QueryGap::lapsed;
}

void DwrDomain::take(const DwrSeen& seen, Time now) {
  if (seen.is(DwrType::query)) return take_query(seen, now);
  membership.hear(now, seen.header.type, seen.content, election.timers());
  seen.router.interior |= !seen.summary && !seen.content.summary_mark;
  if (seen.is(DwrType::report)) seen.router.last_report = now;
  for (const dwr::Entry& entry : seen.content.entries) take_claim(seen, entry, now);
}

void DwrDomain::take_query(const DwrSeen& seen, Time now) {
  const dwr::Timers& timers = seen.border.timers;
  if (!seen.router.border) borders.push_back(&seen.router);
  seen.router.border = seen.border;
  election.hear(now, seen.border.rank, timers);
  membership.hear(now, DwrType::query, seen.content, timers);

  if (seen.content.general()) {
    const Time closes = std::max(general.closes, now + margins.reply(timers.response));
    general = {now, closes, seen.content.caveats.none()};
  }
  if (seen.periodic && querier(now) == &seen.router) {
    general_due = now + timers.query_interval - margins.tolerance.of(timers.query_interval);
  }
  for (const dwr::Entry& entry : seen.content.entries) {
    const DwrQuestion* open = restricted.find(entry.groups);
    const Time closes =
        std::max(open != nullptr ? open->closes : never, now + margins.reply(timers.fast_response));
    restricted.set(entry.groups, closes, {now, closes, entry.caveats.none() && !entry.masked});
  }
}

void DwrDomain::take_claim(const DwrSeen& seen, const dwr::Entry& entry, Time now) {
  if (seen.summary && entry.caveats.skip) return;
  const DwrClaim* found = claims.find(entry.groups);
  const bool claimed = found != nullptr;
  const DwrClaim last = claimed ? *found : DwrClaim{};
  // Whatever else names one of its groups leaves it unclear who answers for them.
  claims.erase_overlaps(entry.groups);
  if (!seen.is(DwrType::report) || !entry.caveats.none()) return;
  if (seen.summary) {
    if (claimed) claims.set(entry.groups, now, {last.by, last.before, now, {}, last.shared, true});
    return;
  }

  DwrClaim claim{&seen.router, nullptr, now, seen.packet.destination};
  if (claimed) {
    const bool other = last.by != &seen.router;
    claim.before = other ? last.by : last.before;
    claim.shared = (other || last.shared) && now - last.time <= margins.crossing;
  }
  claims.set(entry.groups, now, claim);
}

DomainSummary DwrDomain::summary(Time now) {
  DomainSummary result;
  Revisions agreed = revisions::dwr;
  const DwrRouter* elected = querier(now);
  for (const auto& [address, router] : routers) {
    result.revisions = result.revisions | router.revisions;
    agreed = agreed & router.revisions;
    NodeSummary& node = result.routers.emplace_back(NodeSummary{address, {}, router.revisions});
    if (router.interior) node.roles.emplace_back("interior router");
    if (!router.border) continue;
    node.roles.emplace_back("border router");
    if (&router == elected) node.roles.emplace_back("querier");
    const dwr::Timers& timers = router.border->timers;
    const bool known = router.border->interval_known;
    node.periods.push_back({"Query", known ? std::optional(timers.query_interval) : std::nullopt,
                            std::nullopt, timers.robustness});
  }
  if (!agreed.empty()) result.revisions = agreed;
  if (elected != nullptr) result.querier = elected->node->address;
  membership.expire(now);
  for (const Prefix& groups : membership.groups()) result.groups.push_back(groups_text(groups));
  return result;
}

std::string groups_text(const Prefix& groups) {
  return dwr::is_single(groups) ? groups.address().to_string() : groups.to_string();
}

}  // namespace msnip::conformance
