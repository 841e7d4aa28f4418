#include "src/model/pim_joiner.hpp"

#include <array>

#include "src/model/deadlines.hpp"
#include "src/model/validation.hpp"
#include "src/wire/big_endian.hpp"

namespace msnip {

PimJoiner::PimJoiner(const Address& address, const Address& upstream)
    : Subscriber(address), upstream_(upstream) {
  validate_address(address, address.family(), endpoint_.revision);
  validate_address(upstream, address.family(), endpoint_.revision);
}

void PimJoiner::start(Context& context) {
  up_ = true;
  generation_ = static_cast<std::uint32_t>(context.random.next());
  next_hello_ = next_refresh_ = context.now;
  advance(context);
}

void PimJoiner::stop(Context& context) {
  if (!std::exchange(up_, false)) return;
  send_joins(context, channels_);
  send_hello(context, {});
}

void PimJoiner::change(Time now, const Channel& channel, bool joined) {
  if (!put(channels_, channel, joined) || !up_) return;
  changes_.insert(channel);
  triggered_ = now;
}

void PimJoiner::advance(Context& context) {
  if (!up_) return;
  if (next_hello_ <= context.now) {
    send_hello(context, pim::holdtime(pim::hello_period));
    next_hello_ = context.now + pim::hello_period;
  }
  if (next_refresh_ <= context.now) {
    changes_.insert(channels_.begin(), channels_.end());
    next_refresh_ = context.now + pim::join_period;
  }
  send_joins(context, std::exchange(changes_, {}));
  triggered_.reset();
}

void PimJoiner::send_hello(Context& context, Duration holdtime) const {
  std::array<std::uint8_t, 2> seconds{};
  std::array<std::uint8_t, 4> generation{};
  put_big_endian(seconds, 0, seconds.size(), in_seconds<std::uint16_t>(holdtime));
  put_big_endian(generation, 0, generation.size(), generation_);
  const std::vector<PimOption> options{{.type = PimOption::holdtime, .data = seconds},
                                       {.type = PimOption::generation_id, .data = generation}};
  endpoint_.send(context, {PimHello{options}});
}

void PimJoiner::send_joins(Context& context, const std::set<Channel>& channels) const {
  // An entry for each channel takes 44 bytes in IPv6, and this many fit the smallest MTU.
  constexpr std::size_t most = 25;
  std::vector<PimSource> sources;
  sources.reserve(channels.size());  // the groups point into it
  std::vector<PimGroup> groups;
  for (const Channel& channel : channels) {
    if (channel.source.is_unspecified()) continue;
    sources.push_back({channel.source});
    PimGroup group{.group = channel.group};
    (up_ && channels_.contains(channel) ? group.joins : group.prunes) =
        std::span<const PimSource>(&sources.back(), 1);
    groups.push_back(group);
  }
  const auto holdtime = in_seconds<std::uint16_t>(pim::holdtime(pim::join_period));
  for (const auto part : in_parts<PimGroup>(groups, most)) {
    endpoint_.send(context,
                   {PimJoinPrune{.upstream = upstream_, .holdtime = holdtime, .groups = part}});
  }
}

std::optional<Time> PimJoiner::next_deadline() const {
  return up_ ? earliest({next_hello_, next_refresh_, triggered_}) : std::nullopt;
}

}  // namespace msnip
