#include "src/model/audience.hpp"

#include <algorithm>

#include "src/model/acceptance.hpp"

namespace msnip {
namespace {

ReceiverRoll::Name name_of(const Packet& packet, const Address& upstream = {}) {
  return {upstream, packet.source, packet.source.is_unspecified() ? packet.station : 0};
}

}  // namespace

void Audience::receive(Time now, const Packet& packet, const Decoded& message) {
  if (must_drop(packet, message)) return;
  advance(now);
  if (const auto* hello = message.as<PimHello>()) {
    neighbours_.hear(now, packet.source, *hello);
  } else if (message.as<PimJoinPrune>() != nullptr) {
    hear_joins(now, packet, message);
  } else if (message.as<MembershipQuery>() != nullptr) {
    if (!message.fault) hear_query(now, packet.source, message);
  } else if (message.as<FilterReport>() != nullptr || message.as<GroupMessage>() != nullptr) {
    hear_report(now, packet, message);
  }
  advance(now);
}

void Audience::learn_timers(Time now, const Address& sender, const Decoded& message) {
  const MembershipQuery& query = *message.as<MembershipQuery>();
  const QueryTimers before = election_.timers();
  election_.hear(now, sender, query);
  const QueryTimers& timers = election_.timers();
  memberships_.timers = slowest(timers);
  if (!timers_known_) {
    // What came before was timed by the defaults.
    listeners_.shift(timers.membership() - before.membership());
    memberships_.shift(slowest(timers).membership() - slowest(before).membership());
  }
  timers_known_ = timers_known_ || (query.filters && !sender.is_unspecified()) ||
                  timers.membership() != before.membership();
}

void Audience::hear_query(Time now, const Address& sender, const Decoded& message) {
  learn_timers(now, sender, message);
  const MembershipQuery& query = *message.as<MembershipQuery>();
  const Family family = sender.family();
  if (is_general(query, family)) {
    queriers_.hear(membership_version(message, family).value_or(MembershipVersion::igmpv3),
                   now + memberships_.timers.membership());
    return;
  }
  if (query.suppresses_timers()) return;

  memberships_.receive(now, message, family);
  const Duration response = query.max_response(family);
  const auto wait_for_answer = [&](const Channel& channel) {
    // How often a router asks is its own choice, so there is always time for one more Query.
    const bool first = unasked_.erase(channel) > 0;
    memberships_.postpone(channel, now + (first ? memberships_.timers.robustness * response
                                                : response + response / 8));
    listeners_.challenge(channel, {}, now + response);
  };
  for (const Address& source : query.sources) wait_for_answer({source, query.group});
  if (!query.sources.empty()) return;
  wait_for_answer(any_source(query.group));
  for (const Address& source : listened_sources(query.group)) {
    listeners_.challenge({source, query.group}, {}, now + response);
  }
}

void Audience::hear_report(Time now, const Packet& packet, const Decoded& message) {
  if (message.fault) last_cut_ = now;
  // A router of an older version knows no records.
  const bool sure =
      !message.fault && !may_drop(packet, message) &&
      (queriers_.mode(now) == MembershipVersion::igmpv3 || message.as<GroupMessage>() != nullptr);
  if (const auto* report = message.as<FilterReport>()) {
    for (const FilterRecord& record : report->records) follow_listener(now, packet, record, sure);
  } else if (const auto* older = message.as<GroupMessage>()) {
    follow_listener(now, packet, record_for(*older), sure);
  }

  // A leave that a router may have dropped shortens nothing.
  memberships_.querier = sure;
  if (memberships_.source_specific != source_specific) {
    memberships_.source_specific = source_specific;
  }
  memberships_.receive(now, message, packet.source.family());
  for (const Channel& channel : memberships_.take_questions()) {
    if (listeners_.has(channel)) {
      memberships_.join(channel, now + memberships_.timers.membership());
    } else {
      unasked_.insert(channel);
    }
  }
}

void Audience::follow_listener(Time now, const Packet& packet, const FilterRecord& record,
                               bool sure) {
  using enum FilterType;
  const Address& group = record.group;
  const bool excludes = record.type == is_exclude || record.type == to_exclude;
  if (!group.is_multicast() || (excludes && source_specific.contains(group))) return;

  const ReceiverRoll::Name name = name_of(packet);
  const std::set<Address> named = source_set(record.sources);
  if (excludes || record.type == to_include) {
    for (const Address& source : listened_sources(group)) {
      if (excludes || !named.contains(source)) listeners_.leave({source, group}, name);
    }
  }
  const bool joins = record.type == is_include || record.type == to_include || record.type == allow;
  for (const Address& source : named) {
    if (record.type == block) listeners_.leave({source, group}, name);
    if (!joins || !sure) continue;
    listeners_.join({source, group}, name, now, packet.frame,
                    now + election_.timers().membership());
  }
}

void Audience::hear_joins(Time now, const Packet& packet, const Decoded& message) {
  if (message.fault) last_cut_ = now;
  const PimJoinPrune& body = *message.as<PimJoinPrune>();
  // Routers should ignore a sender whose Hello they lack, but they may have heard one that we
  // missed (RFC 7761, 4.5).
  const bool sure = !message.fault && neighbours_.has(packet.source);
  const ReceiverRoll::Name name = name_of(packet, body.upstream);
  const Time expires = pim_expiry(now, body.holdtime);
  const Time pruned = now + neighbours_.prune_delay();
  for (const auto& [channel, joins] : entries_of(body)) {
    const bool any = channel.source.is_unspecified();
    if (any && source_specific.contains(channel.group)) continue;
    if (joins) {
      longest_holdtime_ =
          std::max<Duration>(longest_holdtime_, std::chrono::seconds(body.holdtime));
      joins_.join(channel, body.upstream, expires);
      if (sure && !any) joiners_.join(channel, name, now, packet.frame, expires);
    } else {
      joiners_.leave(channel, name);
      joiners_.challenge(channel, body.upstream, pruned);
      if (sure || !joiners_.has(channel)) joins_.prune(channel, body.upstream, pruned);
    }
  }
}

std::vector<Address> Audience::listened_sources(const Address& group) {
  std::vector<Address> sources = listeners_.sources_of(group);
  most_sources_ = std::max(most_sources_, sources.size());
  return sources;
}

void Audience::advance(Time now) {
  neighbours_.advance(now);
  listeners_.advance(now);
  joiners_.advance(now);
  memberships_.advance(now);
  joins_.advance(now);
}

std::optional<Time> Audience::next_deadline() const {
  return earliest({listeners_.next_deadline(), joiners_.next_deadline(),
                   memberships_.next_deadline(), joins_.next_deadline()});
}

std::vector<Audience::Receiver> Audience::receivers(const Channel& channel) const {
  std::vector<Receiver> all = listeners_.receivers(channel);
  for (const Receiver& joiner : joiners_.receivers(channel)) all.push_back(joiner);
  return all;
}

bool Audience::may_be_wanted(const Channel& channel) const {
  return memberships_.interest(channel) != Membership::Interest::none || joins_.holds(channel) ||
         joins_.holds(any_source(channel.group)) || has_receivers(channel);
}

std::vector<Channel> Audience::take_changes() {
  std::vector<Channel> all = memberships_.take_changes();
  for (const Channel& channel : all) {
    if (!memberships_.is_leaving(channel)) unasked_.erase(channel);
  }
  for (const auto& more :
       {joins_.take_changes(), listeners_.take_changes(), joiners_.take_changes()}) {
    all.insert(all.end(), more.begin(), more.end());
  }
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

Time Audience::complete_after(Time watched_since) const {
  if (watched_since == Time::max() || longest_holdtime_ == std::chrono::seconds(pim::for_ever)) {
    return Time::max();
  }
  return std::max(watched_since, last_cut_) +
         std::max(memberships_.timers.membership(), longest_holdtime_);
}

std::size_t Audience::size() const {
  return neighbours_.size() + listeners_.size() + joiners_.size() + memberships_.size() +
         unasked_.size() + joins_.size();
}

std::size_t Audience::most_sources() const {
  return std::max(most_sources_, memberships_.most_sources());
}

}  // namespace msnip
