#include "src/model/receiver.hpp"

#include <algorithm>

namespace msnip {

void Receiver::start(Context& context) {
  up_ = true;
  answers_ = {};
  changes_ = {};
  for (const Channel& channel : channels_) changed(context.now, channel);
  advance(context);
}

void Receiver::stop(Context& context) {
  if (!std::exchange(up_, false)) return;
  Records records;
  for (const auto& [source, group] : channels_) {
    if (source.is_unspecified()) {
      records[{group, FilterType::to_include}];
    } else {
      records[{group, FilterType::block}].push_back(source);
    }
  }
  send(context, records);
}

void Receiver::changed(Time now, const Channel& channel) {
  changes_.set(channel, now, robustness_);
}

void Receiver::receive(Context& context, Port /*port*/, const Datagram& datagram) {
  const auto message = up_ ? endpoint_.accept(datagram) : std::nullopt;
  const auto* query = message ? message->as<MembershipQuery>() : nullptr;
  if (query == nullptr) return;

  std::set<Address> asked;
  for (const Address& source : query->sources) asked.insert(source);
  const Duration longest = query->max_response(endpoint_.family());
  const Time due = context.now + context.random.between(longest / 20, longest * 9 / 10);
  const auto answer = [&](const Channel& channel) {
    const auto pending = answers_.entries().find(channel);
    if (pending == answers_.entries().end() || due < pending->second.due) {
      answers_.set(channel, due, {});
    }
  };
  for (const Channel& channel : channels_) {
    if (!query->group.is_unspecified() && query->group != channel.group) continue;
    if (asked.empty() || asked.contains(channel.source)) {
      answer(channel);
    } else if (channel.source.is_unspecified()) {
      for (const Address& source : asked) answer({source, channel.group});
    }
  }
}

void Receiver::advance(Context& context) {
  if (!is_due(next_deadline(), context.now)) return;
  Records records;
  const Time again = context.now + context.random.between(unsolicited_membership_interval / 10,
                                                          unsolicited_membership_interval);
  while (const auto change = changes_.take_due(context.now)) {
    add_change(records, change->first);
    if (change->second > 1) changes_.set(change->first, again, change->second - 1);
  }
  while (const auto answer = answers_.take_due(context.now)) add_state(records, answer->first);
  send(context, records);
}

void Receiver::add_change(Records& records, const Channel& channel) const {
  const bool everything = channels_.contains(any_source(channel.group));
  if (!channel.source.is_unspecified()) {
    const FilterType type = channels_.contains(channel) ? FilterType::allow : FilterType::block;
    if (!everything) records[{channel.group, type}].push_back(channel.source);
  } else if (everything) {
    records[{channel.group, FilterType::to_exclude}];
  } else {
    records[{channel.group, FilterType::to_include}] = sources_of(channel.group);
  }
}

void Receiver::add_state(Records& records, const Channel& channel) const {
  if (!channels_.contains(channel) && !channels_.contains(any_source(channel.group))) return;
  if (channel.source.is_unspecified()) {
    records[{channel.group, FilterType::is_exclude}];
  } else {
    records[{channel.group, FilterType::is_include}].push_back(channel.source);
  }
}

std::vector<Address> Receiver::sources_of(const Address& group) const {
  std::vector<Address> sources;
  for (const Channel& channel : channels_) {
    if (channel.group == group) sources.push_back(channel.source);
  }
  return sources;
}

void Receiver::send(Context& context, const Records& records) const {
  const Family family = endpoint_.family();
  const std::size_t room = message_room(family, ethernet_mtu) - 8;
  std::vector<FilterRecord> batch;
  std::size_t used = 0;
  for (const auto& [key, sources] : records) {
    const std::size_t size = 4 + address_size(family) * (1 + sources.size());
    if (used > 0 && used + size > room) {
      endpoint_.send(context, {FilterReport{.records = batch}});
      batch.clear();
      used = 0;
    }
    batch.push_back({.type = key.second, .group = key.first, .sources = sources});
    used += size;
  }
  if (used > 0) endpoint_.send(context, {FilterReport{.records = batch}});
}

std::optional<Time> Receiver::next_deadline() const {
  return up_ ? earliest({changes_.next_deadline(), answers_.next_deadline()}) : std::nullopt;
}

}  // namespace msnip
