#include "src/model/pim_state.hpp"

#include <algorithm>

#include "src/model/endpoint.hpp"

namespace msnip {

std::vector<PimEntry> entries_of(const PimJoinPrune& message) {
  std::vector<PimEntry> entries;
  for (const PimGroup& group : message.groups) {
    const std::size_t whole = 8 * address_size(group.group.family());
    if (!group.group.is_multicast() || group.mask_length.value_or(whole) != whole) continue;
    const auto add = [&](const PimSource& source, bool joins) {
      if (source.is_wildcard()) {
        entries.push_back({any_source(group.group), joins});
      } else if (source.is_channel() && !source.address.is_unspecified()) {
        entries.push_back({{source.address, group.group}, joins});
      }
    };
    for (const PimSource& source : group.joins) add(source, true);
    for (const PimSource& source : group.prunes) add(source, false);
  }
  return entries;
}

void PimNeighbours::hear(Time now, const Address& sender, const PimHello& hello) {
  advance(now);
  if (size() >= limit && !has(sender)) return;
  constexpr auto usual = in_seconds<std::uint16_t>(pim::holdtime(pim::hello_period));
  delays_.set(sender, pim_expiry(now, hello.holdtime().value_or(usual)), hello.lan_prune_delay());
}

void PimNeighbours::advance(Time now) {
  while (delays_.take_due(now)) {
  }
}

Duration PimNeighbours::prune_delay() const {
  // The defaults stand for the upstream router's own values, and hold if any neighbour states none.
  LanPruneDelay longest{pim::propagation_delay, pim::override_interval};
  for (const auto& [address, entry] : delays_.entries()) {
    if (!entry.value) return pim::prune_delay;
    longest = {std::max(longest.propagation, entry.value->propagation),
               std::max(longest.override_interval, entry.value->override_interval)};
  }
  return longest.propagation + longest.override_interval;
}

void PimJoins::join(const Channel& channel, const Address& upstream, Time expires) {
  if (const Time* earlier = expiries_.find({channel, upstream})) {
    expires = std::max(expires, *earlier);
  } else if (size() < limit) {
    changes_.push_back(channel);
  } else {
    return;
  }
  expiries_.set({channel, upstream}, expires, expires);
}

void PimJoins::prune(const Channel& channel, const Address& upstream, Time takes_effect) {
  if (const Time* expires = expiries_.find({channel, upstream})) {
    expiries_.set_by({channel, upstream}, takes_effect, *expires);
  }
}

void PimJoins::advance(Time now) {
  while (const auto gone = expiries_.take_due(now)) changes_.push_back(gone->first.first);
}

bool PimJoins::holds(const Channel& channel) const {
  const auto first = expiries_.entries().lower_bound({channel, {}});
  return first != expiries_.entries().end() && first->first.first == channel;
}

}  // namespace msnip
