// What an operator asks, findings or not: who queries, who is a member of what, and what a
// membership or a stream ended after.

#include <algorithm>

#include "conformance/membership/rules.hpp"
#include "conformance/membership/tracker.hpp"

namespace msnip::conformance::membership {
namespace {

using End = GroupSummary::End;
using Member = GroupSummary::Member;
using Stream = GroupSummary::Stream;

constexpr std::size_t past_of_a_group = 64;
constexpr std::size_t streams_of_a_group = 16;

std::vector<GroupSummary::Query> sightings(const auto& queries) {
  std::vector<GroupSummary::Query> all;
  all.reserve(queries.size());
  for (const Asked& asked : queries)
    all.push_back({asked.sender->address, asked.time, asked.frame});
  return all;
}

QuerierSummary summary_of(const Querier& querier, const Lan& lan) {
  const auto known = [](bool is, auto value) { return is ? std::optional(value) : std::nullopt; };
  return {querier.node.address,
          querier.version,
          &querier == lan.querier,
          querier.first,
          querier.last,
          querier.general_queries,
          querier.specific_queries,
          known(querier.states_interval, querier.timers.interval),
          querier.period,
          known(querier.general_queries > 0, querier.timers.response),
          known(querier.states_robustness, querier.timers.robustness)};
}

/// The end of the last membership that wanted a stream, if that was when the stream stopped.
End cause_of(const Stream& stream, const std::vector<Member>& members, const QueryTimers& timers) {
  const Duration slack = 2 * timers.response + timers.interval / 4;
  const Member* last = nullptr;
  for (const Member& member : members) {
    if (member.from > stream.until ||
        std::ranges::binary_search(member.sources, stream.source) == member.excludes) {
      continue;
    }
    if (last == nullptr || member.until > last->until) last = &member;
  }
  if (last == nullptr || last->end == End::none || abs(last->until - stream.until) > slack) {
    return End::unknown;
  }
  return last->end == End::change ? End::leave : last->end;
}

class Chronicle : Follower {
 public:
  explicit Chronicle(World& capture) : Follower(capture) {
    tracker.claim.connect<&Chronicle::on_claim>(this);
    world.data.connect<&Chronicle::on_data>(this);
    world.census.connect<&Chronicle::on_census>(this);
  }

 private:
  /// How a subscription's present filter began.
  struct Beginning {
    Time time;
    FrameNumber frame = 0;
    bool joined = false;
  };
  struct Flow {
    Stream stream;
    Duration longest_gap{};

    [[nodiscard]] bool has_stopped(Time now) const {
      return stream.packets >= 4 && now - stream.until > std::max<Duration>(4 * longest_gap, 2s);
    }
  };
  struct History {
    GroupSummary past;
    std::vector<Flow> flows;
  };

  void on_claim(const Claim& claim) {
    const Subscription& held = claim.before;
    const auto lapse = lapse_of(held, claim.seen.lan);
    if (!lapse && !claim.alters()) return;
    if (held.index >= beginnings_.size()) beginnings_.resize(held.index + 1);
    // The parts of a split record, and a change that is made in steps, count as one.
    const bool amends = claim.after.is_member() && held.filter.is_member() &&
                        world.now() - beginnings_[held.index].time < 100ms;
    if (amends) return;
    if (held.filter.is_member()) {
      const End end = claim.after.is_member() ? End::change : End::leave;
      History& history = histories_[held.group];
      archive(history, history.past.members,
              member_of(held, lapse.value_or(std::pair(end, world.now()))));
    }
    beginnings_[held.index] = {world.now(), claim.seen.packet.frame,
                               !claim.states() || !claim.solicited};
  }

  /// Why and when a membership has ended without a word, if it has.
  [[nodiscard]] std::optional<std::pair<End, Time>> lapse_of(const Subscription& held,
                                                             const Lan& lan) const {
    const Time since = held.version == Version::igmpv3 ? held.reported : held.spoken_for();
    const Node& node = held.host.node;
    if (node.address.is_unspecified() && held.filter.is_member()) {
      const Time named = lan.nameless_past(node).named;
      if (named >= held.reported) return std::pair(End::change, named);
    }
    if (world.now() - since <= lan.lifetime || !held.filter.is_member() || tracker.queries(node)) {
      return std::nullopt;
    }
    const auto after = [&](Time time) {
      return std::ranges::upper_bound(lan.general, time, {}, &Asked::time);
    };
    // Queries that are no longer remembered were many.
    const bool asked =
        std::cmp_greater_equal(after(since + lan.lifetime) - after(since), lan.timers.robustness) ||
        (lan.general.size() == Lan::kept_rounds && after(since) == lan.general.begin());
    if (!asked && world.now() <= held.expires) return std::nullopt;
    return std::pair(asked ? End::unanswered : End::no_querier, since + lan.timers.membership());
  }

  [[nodiscard]] Member member_of(const Subscription& held, std::pair<End, Time> end) const {
    const Beginning& beginning = beginnings_[held.index];
    return {held.host.node.address, held.version,
            held.filter.excludes,   {held.filter.sources.begin(), held.filter.sources.end()},
            beginning.joined,       end.first,
            beginning.frame,        beginning.time,
            held.reported,          end.second};
  }

  static std::ptrdiff_t records_for(const Member& member) {
    return 1 + std::ssize(member.sources) / 4;
  }
  static std::ptrdiff_t records_for(const Stream& /*stream*/) { return 1; }

  template <class Item>
  void archive(History& history, std::vector<Item>& items, Item item) {
    if (items.size() == past_of_a_group) {
      world.remember(-records_for(items.front()));
      items.erase(items.begin());
      ++history.past.left_out;
    }
    world.remember(records_for(item));
    items.push_back(std::move(item));
  }

  void on_data(const Packet& packet, const Link& link) {
    const Lan* lan = tracker.lans.find(link);
    if (lan == nullptr) return;
    const auto group = lan->groups_by_address.find(packet.destination);
    if (group == lan->groups_by_address.end() || !group->second->routed) return;
    History& history = histories_[*group->second];
    const Time now = world.now();
    const Flow fresh{{packet.source, 0, End::none, now, now}};
    auto flow = std::ranges::find(history.flows, packet.source,
                                  [](const Flow& each) { return each.stream.source; });
    if (flow == history.flows.end()) {
      if (history.flows.size() == streams_of_a_group) return;
      world.remember(1);
      flow = history.flows.insert(flow, fresh);
    } else if (flow->has_stopped(now)) {
      flow->stream.end = End::unknown;
      archive(history, history.past.streams, std::exchange(*flow, fresh).stream);
    }
    flow->longest_gap = std::max(flow->longest_gap, now - flow->stream.until);
    flow->stream.until = now;
    ++flow->stream.packets;
  }

  void on_census(Census& census) {
    tracker.hosts.for_each([&](const Host& host) {
      const Lan& lan = tracker.lans[host.node.link];
      for (const auto& entry : host.groups) {
        const Subscription& held = *entry.second;
        if (!held.filter.is_member()) continue;
        histories_[held.group].past.members.push_back(
            member_of(held, lapse_of(held, lan).value_or(std::pair(End::none, world.now()))));
      }
    });
    tracker.lans.for_each([&](const Lan& lan) {
      if (lan.queriers.empty() && lan.groups.empty()) return;
      MembershipSummary summary{lan.link.id, lan.link.family, lan.sight.since, world.now()};
      for (const Querier* querier : lan.queriers)
        summary.queriers.push_back(summary_of(*querier, lan));
      summary.queries = sightings(lan.general);
      for (const Group& group : lan.groups) {
        if (History* history = histories_.find(group))
          summary.groups.push_back(close(*history, group, lan));
      }
      std::ranges::sort(summary.groups, {}, &GroupSummary::group);
      census.result.membership.push_back(std::move(summary));
    });
  }

  GroupSummary close(History& history, const Group& group, const Lan& lan) const {
    GroupSummary summary = std::move(history.past);
    summary.group = group.address;
    summary.queries = sightings(group.queries);
    std::ranges::stable_sort(summary.members, {}, &Member::from);
    for (Flow& flow : history.flows) {
      if (flow.has_stopped(world.now())) flow.stream.end = End::unknown;
      summary.streams.push_back(flow.stream);
    }
    for (Stream& stream : summary.streams) {
      if (stream.end != End::none) stream.end = cause_of(stream, summary.members, lan.timers);
    }
    return summary;
  }

  std::vector<Beginning> beginnings_;  // by subscription
  Per<Group, History> histories_;
};

}  // namespace

void add_chronicle(World& world) { world.part<Chronicle>(); }

}  // namespace msnip::conformance::membership
