#include "conformance/membership/receivers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace msnip::conformance {

Receivers::Receivers(World& capture) : Part(capture) {
  for (const Protocol protocol : {Protocol::igmp, Protocol::mld, Protocol::pim}) {
    world.on(protocol).connect<&Receivers::on_message>(this);
  }
}

void Receivers::on_message(const Seen& seen) {
  if (!seen.packet.timed) return;
  OnLink& state = links_[seen.link];
  Audience& audience = state.audience;
  if (audience.source_specific.empty())
    audience.source_specific = GroupRange::ssm(seen.link.family);
  audience.receive(world.now(), seen.packet, seen.message);
  take_changes(state, seen.message.as<MembershipQuery>() == nullptr ? seen.packet.frame : 0);
}

void Receivers::take_changes(OnLink& state, FrameNumber frame) {
  Audience& audience = state.audience;
  for (const Channel& channel : audience.take_changes()) update(state, channel, frame);
  constexpr std::size_t records_for_an_entry = 2;
  state.footprint.update(world, records_for_an_entry * audience.size());
  constexpr std::size_t max_sources = 1024;
  if (audience.most_sources() > max_sources) {
    world.ledger.stop(fmt::format("receivers name more than {} sources for a group", max_sources));
  }

  const auto deadline = audience.next_deadline();
  if (!deadline || *deadline >= state.wake) return;
  state.wake = *deadline;
  world.timers.at(state.wake, [this, &state] {
    if (world.now() < state.wake) return;
    state.wake = Time::max();
    state.audience.advance(world.now());
    take_changes(state, 0);
  });
}

void Receivers::update(const OnLink& state, const Channel& channel, FrameNumber frame) {
  const auto tell = [&](Activity::Kind kind, const Interest& interest) {
    world.tell({kind, world.now(), interest.frame, state.link.id, channel.source, channel.group});
  };
  if (state.audience.may_be_wanted(channel)) {
    auto& interests = channels_[channel];
    const auto [entry, added] = interests.try_emplace(state.link.index, &state);
    if (added) world.remember(2);
    Interest& interest = entry->second;
    if (frame != 0) interest.frame = frame;
    const bool had = std::exchange(interest.sure, state.audience.has_receivers(channel));
    if (had || !interest.sure) return;
    if (added && interests.size() == 1) tell(Activity::Kind::receiver_joined, interest);
    return joined({channel, state.link, interest.frame});
  }

  const auto known = channels_.find(channel);
  if (known == channels_.end() || !known->second.contains(state.link.index)) return;
  const Interest last = known->second.extract(state.link.index).mapped();
  world.remember(-2);
  if (!known->second.empty()) return;
  channels_.erase(known);
  if (channel.source.is_unspecified()) return;
  tell(Activity::Kind::receiver_left, last);
  left({channel, state.link, last.frame});
}

std::vector<Receivers::Receiver> Receivers::of(const Channel& channel) const {
  std::vector<Receiver> all;
  const auto known = channels_.find(channel);
  if (known == channels_.end()) return all;
  for (const auto& [index, interest] : known->second) {
    for (const auto& receiver : interest.where->audience.receivers(channel)) {
      all.push_back({receiver, &interest.where->link});
    }
  }
  return all;
}

bool Receivers::may_be_wanted(const Channel& channel) const {
  return std::ranges::any_of(std::array{channel, any_source(channel.group)}, [&](const auto& key) {
    const auto known = channels_.find(key);
    return known != channels_.end() && std::ranges::any_of(known->second, [&](const auto& entry) {
             return entry.second.where->audience.may_be_wanted(channel);
           });
  });
}

std::vector<Address> Receivers::groups_of(const Address& source) const {
  std::vector<Address> groups;
  for (auto at = channels_.lower_bound({source});
       at != channels_.end() && at->first.source == source; ++at) {
    groups.push_back(at->first.group);
  }
  return groups;
}

Time Receivers::complete_after(Family family) const {
  // The capture is taken to show every link from its first packet on, however quiet some are.
  const Time began = world.network.links.front().sight.since;
  Time complete = Audience().complete_after(began);
  links_.for_each([&](const OnLink& state) {
    if (state.link.family != family) return;
    complete = std::max(complete, state.audience.complete_after(began));
  });
  return complete;
}

}  // namespace msnip::conformance
