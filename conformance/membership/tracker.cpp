// The Tracker's part that follows Queries.

#include "conformance/membership/tracker.hpp"

#include <algorithm>

#include "src/model/acceptance.hpp"
#include "src/model/membership.hpp"

namespace msnip::conformance::membership {
namespace {

template <class Items>
void keep_latest(Items& items, const typename Items::value_type& item, std::size_t most) {
  if (items.size() == most) items.erase(items.begin());
  items.push_back(item);
}

bool just_sent(const auto& earlier, const Asked& asked, Duration within) {
  return !earlier.empty() && earlier.back().sender == asked.sender &&
         earlier.back().version == asked.version && earlier.back().binding == asked.binding &&
         asked.time - earlier.back().time < within;
}

}  // namespace

Document rfc_of(Version version, Family family) {
  using Sections = Rule::Sections;
  const bool newest = version == Version::igmpv3;
  if (family == Family::ipv6) return newest ? &Sections::rfc3810 : &Sections::rfc2710;
  if (version == Version::igmpv1) return &Sections::rfc1112;
  return newest ? &Sections::rfc3376 : &Sections::rfc2236;
}

Tracker::Tracker(World& capture) : Part(capture) {
  for (const Protocol protocol : {Protocol::igmp, Protocol::mld}) {
    if (world.judges(protocol)) world.on(protocol).connect<&Tracker::on_message>(this);
  }
}

void Tracker::on_message(const Seen& seen) {
  if (const auto* body = seen.message.as<MembershipQuery>()) {
    if (seen.packet.timed) on_query(seen, *body);
    return;
  }
  if (const auto* newest = seen.message.as<FilterReport>()) {
    newest->records.copy_to(records_);
  } else {
    records_.assign(seen.message.has(Field::group) ? 1 : 0,
                    record_for(*seen.message.as<GroupMessage>()));
  }
  const Family family = seen.link.family;
  const Version version = membership_version(seen.message, family).value_or(Version::igmpv3);
  on_report({seen.citing(rfc_of(version, family)), version, records_, lan_of(seen.link)});
}

Lan& Tracker::lan_of(const Link& link) {
  Lan& lan = lans[link];
  lan.sight.since = link.sight.since;
  if (lan.lifetime == Duration{}) lan.lifetime = world.at_most(slowest({}).membership());
  return lan;
}

void Tracker::on_query(const Seen& seen, const MembershipQuery& body) {
  Lan& lan = lan_of(seen.link);
  const Family family = seen.link.family;
  const Time now = world.now();
  if (seen.message.fault) lan.sight.gap = now;
  if (!seen.message.has(Field::group)) return;

  // A host may ignore a switch that asks from no address (RFC 4541, 2.1.1).
  const bool binding = seen.standing == Standing::accepted &&
                       !may_drop(seen.packet, seen.message) &&
                       !seen.sender.address.is_unspecified();
  const Duration response = body.max_response(family);
  const MembershipQuery plain{.max_response_code = body.max_response_code, .filters = false};
  const Asked asked{&seen.sender,
                    now,
                    seen.packet.frame,
                    membership_version(seen.message, family).value_or(Version::igmpv2),
                    binding && body.sources.empty(),
                    response,
                    std::min(response, plain.max_response(family)),
                    now + stretched(response)};

  const bool general = is_general(body, family);
  const auto known = lan.groups_by_address.find(body.group);
  Group* group = general || known == lan.groups_by_address.end() ? nullptr : known->second;
  const bool copy = general
                        ? just_sent(lan.general, asked, tolerance.minimum)
                        : group != nullptr && just_sent(group->queries, asked, tolerance.minimum);
  Querier& querier = queriers[seen.sender];
  const QuerySeen event{
      seen.citing(rfc_of(asked.version, family)), body, lan, querier, asked, group, general, copy};
  query(event);
  take_query(event, querier);
  if (general && !copy) world.docket.hear(lan.rounds);
}

void Tracker::take_query(const QuerySeen& seen, Querier& querier) {
  constexpr std::size_t kept_for_a_group = 16;
  Lan& lan = seen.lan;
  const Asked& asked = seen.asked;
  if (querier.first == never) {
    querier.first = asked.time;
    lan.queriers.push_back(&querier);
    if (seen.sender.station != 0) lan.querier_stations.insert(seen.sender.station);
  }
  querier.last = asked.time;
  ++(seen.general ? querier.general_queries : querier.specific_queries);
  lan.igmpv1_answers_until = asked.time + igmpv1_response;

  if (seen.general) {
    lan.answers_until = std::max(lan.answers_until, asked.deadline);
    lan.flooded_until = std::min(lan.flooded_until, asked.time + asked.response);
    if (seen.copy) return;
    if (!lan.general.empty()) lan.round_before = lan.general.back().time;
    keep_latest(lan.general, asked, Lan::kept_rounds);
    const Time before = std::exchange(querier.last_general, asked.time);
    if (before != never) infer_period(querier, asked.time - before);
  } else if (Group* group = seen.group) {
    group->answers_until = std::max(group->answers_until, asked.deadline);
    if (!seen.query.sources.empty()) group->source_answers_until = group->answers_until;
    if (group->queries.empty()) world.remember(kept_for_a_group / 4);
    if (!seen.copy) keep_latest(group->queries, asked, kept_for_a_group);
  }

  if (!seen.message.intact()) return;
  if (seen.general || querier.general_queries == 0) {
    querier.version = asked.version;
    querier.states_interval = seen.query.interval() != Duration{};
    querier.states_robustness = seen.query.robustness() != 0;
  }
  if (!querier.states_interval) {
    Duration longest = QueryTimers{}.interval;
    for (const Duration gap : querier.gaps) longest = std::max(longest, gap);
    querier.timers.interval = querier.period.value_or(longest);
  }
  adopt(querier.timers, seen.query, seen.link.family);
  if (seen.valid()) elect(seen);
}

/// The period is the commonest of the last gaps, unless a gap four times as long shows it to be
/// that of the start-up.
void Tracker::infer_period(Querier& querier, Duration gap) const {
  constexpr std::ptrdiff_t more_than_a_startup = 4;
  keep_latest(querier.gaps, gap, 8);
  const auto count = [&](Duration wanted) {
    return std::ranges::count_if(querier.gaps, [&](Duration each) { return alike(each, wanted); });
  };
  std::pair<std::ptrdiff_t, Duration> best{};
  for (const Duration each : querier.gaps) {
    if (count(each) >= more_than_a_startup || count(4 * each) == 0) {
      best = std::max(best, {count(each), each});
    }
  }
  querier.settled = best.first >= more_than_a_startup || count(best.second / 4) > 0;
  querier.period = best.first >= 2 ? std::optional(best.second) : std::nullopt;
}

void Tracker::elect(const QuerySeen& seen) {
  Lan& lan = seen.lan;
  const Querier& querier = seen.querier;
  QuerierElection& election = elections_[seen.link].election;
  const auto elected = election.querier(world.now());
  if (elected ? elected != seen.sender.address : !seen.general) return;
  if (elected && !querier.states_interval && querier.period) {
    // The others give it up by an interval that it does not state.
    election = QuerierElection(querier.timers);
    election.hear(world.now(), seen.sender.address, seen.query);
  }
  lan.querier = &querier;
  lan.timers = querier.timers;
  lan.lifetime = lifetime_under(querier);
}

Duration Tracker::lifetime_under(const Querier& querier) const {
  const Duration interval = querier.timers.interval;
  const Duration lifetime =
      std::max(world.at_most(slowest(querier.timers).membership()), stretched(interval));
  if (querier.states_interval || querier.settled) return lifetime;
  return std::max(lifetime,
                  std::min(stretched(4 * interval), world.at_most(slowest({}).membership())));
}

}  // namespace msnip::conformance::membership
