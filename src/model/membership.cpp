#include "src/model/membership.hpp"

namespace msnip {

void Membership::receive(Time now, const Message& message, Family family) {
  if (const auto* report = message.as<FilterReport>()) {
    for (const FilterRecord& record : report->records) {
      std::set<Address> sources;
      for (const Address& source : record.sources) {
        if (!source.is_unspecified()) sources.insert(source);
      }
      apply(now, record.type, record.group, sources);
    }
  } else if (const auto* old = message.as<GroupMessage>()) {
    const bool leaves = old->kind == GroupMessage::Kind::leave;
    if (leaves) {
      ask(now, any_source(old->group));
    } else if (old->group.is_multicast() && !source_specific.contains(old->group)) {
      // Unlike IS_EX {}, this leaves source-specific receivers alone (RFC 4604, 3.5).
      join(any_source(old->group), now + timers.membership());
    }
  } else if (const auto* query = message.as<MembershipQuery>()) {
    if (query->group.is_unspecified() || query->suppresses_timers()) return;
    const Time soon = now + timers.robustness * query->max_response(family);
    if (query->sources.empty()) leave(any_source(query->group), soon);
    for (const Address& source : query->sources) leave({source, query->group}, soon);
  }
}

void Membership::receive(Time now, const PimJoinPrune& message) {
  const Time expires = message.holdtime == pim::for_ever
                           ? Time::max()
                           : now + std::chrono::seconds(message.holdtime);
  for (const PimGroup& group : message.groups) {
    for (const PimSource& source : group.joins) {
      if (!source.is_channel() || source.address.is_unspecified()) continue;
      join({source.address, group.group}, expires);
    }
    for (const PimSource& source : group.prunes) {
      if (source.is_channel()) leave({source.address, group.group}, now + pim::prune_delay);
    }
  }
}

void Membership::apply(Time now, FilterType type, const Address& group,
                       const std::set<Address>& sources) {
  if (!group.is_multicast()) return;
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
    if (!sources.contains(source)) erase({source, group});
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
  if (entry == nullptr || !entry->expires) return;
  if (querier && !entry->leaving) questions_.push_back(channel);
  leave(channel, querier ? now + timers.last_member() : Time::max());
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
  const auto [at, added] = groups_[channel.group].try_emplace(channel.source);
  Entry& old = at->second;
  size_ += added ? 1 : 0;
  if (added) most_sources_ = std::max(most_sources_, groups_[channel.group].size());
  if (added || old.leaving != entry.leaving || !old.expires || !entry.expires) {
    changes_.push_back(channel);
  }
  if (old.expires) deadlines_.erase({*old.expires, channel});
  if (entry.expires) deadlines_.insert({*entry.expires, channel});
  old = entry;
}

void Membership::erase(const Channel& channel) {
  Group& group = groups_.at(channel.group);
  if (const auto expires = group.at(channel.source).expires) deadlines_.erase({*expires, channel});
  group.erase(channel.source);
  if (group.empty()) groups_.erase(channel.group);
  --size_;
  changes_.push_back(channel);
}

const Membership::Entry* Membership::find(const Channel& channel) const {
  const auto group = groups_.find(channel.group);
  if (group == groups_.end()) return nullptr;
  const auto entry = group->second.find(channel.source);
  return entry == group->second.end() ? nullptr : &entry->second;
}

std::vector<Address> Membership::sources_of(const Address& group) const {
  std::vector<Address> sources;
  if (const auto found = groups_.find(group); found != groups_.end()) {
    for (const auto& [source, entry] : found->second) sources.push_back(source);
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

std::optional<Time> Membership::next_deadline() const {
  if (deadlines_.empty()) return std::nullopt;
  return deadlines_.begin()->first;
}

}  // namespace msnip
