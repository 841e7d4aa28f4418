#include "src/model/membership.hpp"

#include <algorithm>

namespace msnip {

std::set<Address> source_set(const List<Address>& sources) {
  std::set<Address> set;
  for (const Address& source : sources) {
    if (!source.is_unspecified()) set.insert(source);
  }
  return set;
}

void Membership::receive(Time now, const Message& message, Family family) {
  if (const auto* report = message.as<FilterReport>()) {
    if (version != MembershipVersion::igmpv3) return;
    for (const FilterRecord& record : report->records) apply(now, record);
  } else if (const auto* older = message.as<GroupMessage>()) {
    hear_older(now, *older);
  } else if (const auto* query = message.as<MembershipQuery>()) {
    if (query->group.is_unspecified() || query->suppresses_timers()) return;
    const Time soon = now + timers.robustness * query->max_response(family);
    if (query->sources.empty()) leave(any_source(query->group), soon);
    for (const Address& source : query->sources) leave({source, query->group}, soon);
  }
}

void Membership::hear_older(Time now, const GroupMessage& message) {
  using enum MembershipVersion;
  const Address& group = message.group;
  if (source_specific.contains(group)) return;
  if (message.kind == GroupMessage::Kind::leave && mode(now, group) == igmpv3) {
    // With no older member on record, it says nothing of the sources that others have named.
    ask(now, any_source(group));
    return;
  }
  apply(now, record_for(message));
  const auto held = groups_.find(group);
  if (message.kind == GroupMessage::Kind::leave || held == groups_.end()) return;
  held->second.members.hear(message.kind == GroupMessage::Kind::report ? igmpv2 : igmpv1,
                            now + timers.membership());
}

void Membership::apply(Time now, const FilterRecord& record) {
  const FilterType type = record.type;
  const Address& group = record.group;
  if (!group.is_multicast()) return;
  // Older members want every source, and those of IGMPv1 answer too slowly to be asked.
  const MembershipVersion oldest = mode(now, group);
  const bool older = oldest != MembershipVersion::igmpv3;
  if (older && type == FilterType::block) return;
  if (oldest == MembershipVersion::igmpv1 && type == FilterType::to_include) return;
  const std::set<Address> sources =
      older && type == FilterType::to_exclude ? std::set<Address>() : source_set(record.sources);

  switch (type) {
    case FilterType::to_include:
      for (const Address& source : sources_of(group)) {
        if (!sources.contains(source)) ask(now, {source, group});
      }
      [[fallthrough]];
    case FilterType::is_include:
    case FilterType::allow:
      for (const Address& source : sources) join({source, group}, now + timers.membership());
      break;
    case FilterType::block:
      for (const Address& source : sources) {
        const Entry* whole = find(any_source(group));
        if (whole != nullptr && find({source, group}) == nullptr) set({source, group}, *whole);
        ask(now, {source, group});
      }
      break;
    case FilterType::is_exclude:
    case FilterType::to_exclude:
      exclude(now, type == FilterType::to_exclude, group, sources);
      break;
  }
}

void Membership::exclude(Time now, bool changed, const Address& group,
                         const std::set<Address>& sources) {
  const Entry* whole = find(any_source(group));
  if (source_specific.contains(group) || (whole == nullptr && size_ >= limit)) return;
  Entry added;  // coming from INCLUDE mode, a source that was not known is excluded
  if (whole != nullptr) added.expires = changed ? whole->expires : now + timers.membership();

  for (const Address& source : sources_of(group)) {
    if (!source.is_unspecified() && !sources.contains(source)) erase({source, group});
  }
  join(any_source(group), now + timers.membership());
  for (const Address& source : sources) {
    if (find({source, group}) == nullptr) set({source, group}, added);
    if (changed) ask(now, {source, group});
  }
}

void Membership::join(const Channel& channel, Time expires) { set(channel, {expires}); }

void Membership::leave(const Channel& channel, Time expires) {
  const Entry* entry = find(channel);
  if (entry != nullptr && entry->expires) set(channel, {std::min(*entry->expires, expires), true});
}

void Membership::ask(Time now, const Channel& channel) {
  const Entry* entry = find(channel);
  if (!querier || entry == nullptr || !entry->expires) return;
  if (!entry->leaving) questions_.push_back(channel);
  leave(channel, now + timers.last_member());
}

void Membership::postpone(const Channel& channel, Time expires) {
  const Entry* entry = find(channel);
  if (entry != nullptr && entry->leaving && entry->expires < expires) set(channel, {expires, true});
}

void Membership::shift(Duration by) {
  for (const auto& [expires, channel] : std::vector(deadlines_.begin(), deadlines_.end())) {
    if (!is_leaving(channel)) join(channel, expires + by);
  }
}

void Membership::advance(Time now) {
  while (!deadlines_.empty() && deadlines_.begin()->first <= now) {
    expire(Channel(deadlines_.begin()->second));
  }
}

void Membership::expire(const Channel& channel) {
  if (!channel.source.is_unspecified() && find(any_source(channel.group)) != nullptr) {
    set(channel, {});
    return;
  }
  erase(channel);
  if (!channel.source.is_unspecified()) return;
  // Back in INCLUDE mode, only the sources with a running timer remain.
  for (const Address& source : sources_of(channel.group)) {
    if (!find({source, channel.group})->expires) erase({source, channel.group});
  }
}

void Membership::set(const Channel& channel, Entry entry) {
  if (size_ >= limit && !holds(channel)) return;
  auto& sources = groups_[channel.group].sources;
  const auto [at, added] = sources.try_emplace(channel.source);
  Entry& old = at->second;
  size_ += added ? 1 : 0;
  if (added) most_sources_ = std::max(most_sources_, sources.size());
  if (added || old.leaving != entry.leaving || !old.expires || !entry.expires) {
    changes_.push_back(channel);
  }
  if (old.expires) deadlines_.erase({*old.expires, channel});
  if (entry.expires) deadlines_.insert({*entry.expires, channel});
  old = entry;
}

void Membership::erase(const Channel& channel) {
  auto& sources = groups_.at(channel.group).sources;
  if (const auto expires = sources.at(channel.source).expires)
    deadlines_.erase({*expires, channel});
  sources.erase(channel.source);
  if (sources.empty()) groups_.erase(channel.group);
  --size_;
  changes_.push_back(channel);
}

const Membership::Entry* Membership::find(const Channel& channel) const {
  const auto group = groups_.find(channel.group);
  if (group == groups_.end()) return nullptr;
  const auto entry = group->second.sources.find(channel.source);
  return entry == group->second.sources.end() ? nullptr : &entry->second;
}

std::vector<Address> Membership::sources_of(const Address& group) const {
  std::vector<Address> sources;
  if (const auto found = groups_.find(group); found != groups_.end()) {
    for (const auto& [source, entry] : found->second.sources) sources.push_back(source);
  }
  return sources;
}

Membership::Interest Membership::interest(const Channel& channel) const {
  const Entry* entry = channel.source.is_unspecified() ? nullptr : find(channel);
  if (entry == nullptr) {
    return find(any_source(channel.group)) != nullptr ? Interest::any_source : Interest::none;
  }
  if (!entry->expires) return Interest::none;
  return entry->leaving ? Interest::leaving : Interest::joined;
}

MembershipVersion Membership::mode(Time now, const Address& group) const {
  const auto held = groups_.find(group);
  return held == groups_.end() ? version : std::min(version, held->second.members.mode(now));
}

std::optional<Time> Membership::next_deadline() const {
  if (deadlines_.empty()) return std::nullopt;
  return deadlines_.begin()->first;
}

}  // namespace msnip
