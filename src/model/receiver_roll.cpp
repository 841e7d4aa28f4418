#include "src/model/receiver_roll.hpp"

#include <algorithm>

namespace msnip {

void ReceiverRoll::join(const Channel& channel, const Name& name, Time now, FrameNumber frame,
                        Time expires) {
  challenges_.erase({channel, name.upstream});
  const Key key{channel.group, channel.source, name};
  const auto known = receivers_.entries().find(key);
  if (known != receivers_.entries().end()) {
    Receiver receiver = known->second.value;
    receiver.renewed = now;
    receivers_.set(key, std::max(expires, known->second.due), receiver);
    return;
  }
  receivers_.set(key, expires, {name.address, name.upstream, now, frame});
  changes_.push_back(channel);
}

void ReceiverRoll::leave(const Channel& channel, const Name& name) {
  const Key key{channel.group, channel.source, name};
  if (receivers_.find(key) == nullptr) return;
  receivers_.erase(key);
  changes_.push_back(channel);
}

void ReceiverRoll::challenge(const Channel& channel, const Address& upstream, Time deadline) {
  if (has(channel)) challenges_.set_by({channel, upstream}, deadline, {});
}

void ReceiverRoll::shift(Duration by) {
  for (const auto before = std::exchange(receivers_, {});
       const auto& [key, entry] : before.entries()) {
    receivers_.set(key, entry.due + by, entry.value);
  }
}

void ReceiverRoll::advance(Time now) {
  while (const auto gone = receivers_.take_due(now)) changes_.push_back(gone->first.channel());
  while (const auto unmet = challenges_.take_due(now)) {
    const auto& [channel, upstream] = unmet->first;
    for (const Key* key = first(channel, {upstream});
         key != nullptr && key->name.upstream == upstream; key = first(channel, {upstream})) {
      leave(channel, key->name);
    }
  }
}

const ReceiverRoll::Key* ReceiverRoll::first(const Channel& channel, const Name& name) const {
  const auto found = receivers_.entries().lower_bound({channel.group, channel.source, name});
  if (found == receivers_.entries().end() || found->first.channel() != channel) return nullptr;
  return &found->first;
}

bool ReceiverRoll::has(const Channel& channel) const { return first(channel, {}) != nullptr; }

std::vector<ReceiverRoll::Receiver> ReceiverRoll::receivers(const Channel& channel) const {
  const auto& all = receivers_.entries();
  std::vector<Receiver> found;
  for (auto at = all.lower_bound({channel.group, channel.source});
       at != all.end() && at->first.channel() == channel; ++at) {
    found.push_back(at->second.value);
  }
  return found;
}

std::vector<Address> ReceiverRoll::sources_of(const Address& group) const {
  constexpr Address highest = Address::v6(~0ULL, ~0ULL);
  const auto& all = receivers_.entries();
  std::vector<Address> sources;
  for (auto at = all.lower_bound({group}); at != all.end() && at->first.group == group;
       at = all.upper_bound({group, sources.back(), {highest, highest, ~0ULL}})) {
    sources.push_back(at->first.source);
  }
  return sources;
}

std::optional<Time> ReceiverRoll::next_deadline() const {
  return earliest({receivers_.next_deadline(), challenges_.next_deadline()});
}

}  // namespace msnip
