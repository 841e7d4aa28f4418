// The Tracker's part that follows Reports and Leaves.

#include <algorithm>

#include "conformance/membership/tracker.hpp"
#include "src/wire/known.hpp"

namespace msnip::conformance::membership {
namespace {

using Known = Subscription::Known;

/// No link's MTU makes a shorter Report overflow.
constexpr std::size_t long_report = 500;

bool excludes(FilterType type) {
  return type == FilterType::is_exclude || type == FilterType::to_exclude;
}

Known known_after(const Claim& claim) {
  const Known before = claim.renews ? Known::nothing : claim.before.known;
  if (claim.older()) return Known::nothing;
  if (claim.type >= FilterType::allow) return before;
  if (!claim.partial) return Known::all;
  if (claim.type == FilterType::is_include) return claim.alters() ? Known::nothing : before;
  return Known::mode;
}

}  // namespace

[[gnu::flatten]] void Tracker::on_report(const ReportSeen& seen) {
  any_report(seen);
  if (!seen.packet.timed) return;
  const Time now = world.now();
  Node& sender = seen.sender;
  Host& host = hosts[sender];
  host.sight.since = seen.link.sight.since;

  // Routers discard MLD from no address, but switches act on it, and it is no fault. Without a
  // link-layer address there is no telling whose it is.
  const bool nameless = sender.address.is_unspecified();
  const bool sound = nameless ? seen.message.intact() : seen.standing == Standing::accepted;
  if (nameless) {
    seen.lan.nameless[sender.station] = {now};
  } else if (const Nameless past = seen.lan.nameless_past(sender); past.named < past.last) {
    seen.lan.nameless[sender.station].named = now;
  }
  if (!sound || (nameless && sender.station == 0)) host.sight.gap = now;
  if (!sound && seen.standing == Standing::dropped) return;

  if (seen.packet.payload.size() >= long_report) host.crowded_until = now + world.reaction;
  seen.lan.oldest_member = std::min(seen.lan.oldest_member, seen.version);
  report(seen);
  for (const FilterRecord& record : seen.records) {
    if (!is_known(record.type)) continue;
    if (Subscription* held = subscription(seen.lan, host, record.group)) {
      on_record(seen, *held, record);
    }
  }
}

/// Null for a group that no host may report.
Subscription* Tracker::subscription(Lan& lan, Host& host, const Address& group) {
  // A host names its groups in the same order in each round, which spares most searches.
  Subscription*& next = host.last != nullptr ? host.last->next : host.last;
  if (next == nullptr || next->group.address != group) {
    if (!is_reported(group)) return nullptr;
    Subscription*& known = host.groups[group];
    if (known == nullptr) {
      known = &subscriptions_.emplace_back(
          Subscription{host, group_at(lan, group), subscriptions_.size()});
      world.remember(2);
    }
    next = known;
  }
  prefetch(next, 16);
  return host.last = next;
}

Group& Tracker::group_at(Lan& lan, const Address& address) {
  Group*& known = lan.groups_by_address[address];
  if (known == nullptr) {
    const bool source_specific = GroupRange::ssm(address.family()).contains(address);
    known =
        &lan.groups.emplace_back(Group{address, groups_++, is_routed(address), source_specific});
    world.remember(2);
  }
  return *known;
}

void Tracker::on_record(const ReportSeen& seen, Subscription& held, const FilterRecord& record) {
  const Time now = world.now();
  const Lan& lan = seen.lan;
  sources_.clear();
  if (!record.sources.empty()) {
    record.sources.copy_to(sources_);
    std::ranges::sort(sources_);
    sources_.erase(std::ranges::unique(sources_).begin(), sources_.end());
    std::erase_if(sources_, [](const Address& source) { return source.is_unspecified(); });
  }
  const bool lapsed = held.filter.is_member() && now > held.expires;
  if (lapsed || held.reported <= held.host.sight.gap ||
      held.reported < seen.sender.device->restarted) {
    held.known = Known::nothing;
  }

  const bool solicited = now <= std::max(lan.answers_until, held.group.answers_until) ||
                         (seen.version == Version::igmpv1 && now <= lan.igmpv1_answers_until);
  // The answer to a Query for sources is IS_IN in either mode, and lists only those.
  const bool for_sources = record.type == FilterType::is_include &&
                           (now <= held.group.source_answers_until || now > lan.answers_until);
  const bool partial = for_sources || (now <= held.host.crowded_until && !sources_.empty());
  const bool alters = apply(held.filter, for_sources ? FilterType::allow : record.type, partial);
  const Claim said{seen,
                   record.type,
                   sources_,
                   held,
                   alters ? changed_ : held.filter,
                   solicited,
                   partial,
                   renews(seen, held, record.type, solicited)};
  if (said.renews) seen.sender.device->restarted = now;
  const FrameNumber frame = seen.packet.frame;
  if (!is_routine(said) || std::exchange(routine_frame_, frame) != frame) claim(said);
  take_claim(said, held);
}

/// Whether a member answers this General Query as it did the one before, in time, and nothing else
/// has happened to the group since.
bool Tracker::is_routine(const Claim& said) const {
  const Subscription& held = said.before;
  const Lan& lan = said.seen.lan;
  const bool restates = said.states() && !said.older() && !said.alters() && !said.partial &&
                        held.known == Known::all && held.filter.is_member();
  const bool futile = held.host.node.address.is_unspecified() ||
                      (held.group.source_specific && held.filter.excludes);
  if (!restates || futile || lan.general.empty()) return false;
  const Asked& asked = lan.general.back();
  return world.now() <= asked.deadline && held.reported < asked.time &&
         held.reported > std::max({lan.round_before, held.group.stirred, held.group.answers_until,
                                   world.now() - lan.lifetime});
}

bool Tracker::renews(const ReportSeen& seen, const Subscription& held, FilterType type,
                     bool solicited) const {
  const SourceFilter& filter = held.filter;
  if (seen.version != Version::igmpv3) {
    return !solicited && excludes(type) && filter.is_member() && !seen.sender.router &&
           world.now() - held.reported > repeat_time;
  }
  if (type <= FilterType::is_exclude || !filter.is_member() ||
      world.now() - held.changed <= repeat_time) {
    return false;
  }
  if (type == FilterType::to_exclude) return filter.excludes;
  const bool allows =
      type == FilterType::allow || (type == FilterType::to_include && !filter.excludes);
  return allows && !sources_.empty() &&
         std::ranges::all_of(sources_, [&](const Address& each) { return filter.wants(each); });
}

/// Whether the record at hand alters the filter. If so, `changed_` is the new one.
bool Tracker::apply(const SourceFilter& before, FilterType type, bool partial) {
  const bool same_mode = before.excludes == excludes(type);
  if (type < FilterType::allow && !(partial && same_mode)) {
    if (same_mode && std::ranges::equal(before.sources, sources_)) return false;
    changed_ = {excludes(type), {sources_.begin(), sources_.end()}};
    return true;
  }
  const bool wanted = type != FilterType::block && !excludes(type);
  const auto as_before = [&](const Address& source) { return before.wants(source) == wanted; };
  if (std::ranges::all_of(sources_, as_before)) return false;
  changed_ = before;
  for (const Address& source : sources_) {
    if (wanted == before.excludes) {
      changed_.sources.erase(source);
    } else {
      changed_.sources.insert(source);
    }
  }
  return true;
}

void Tracker::take_claim(const Claim& said, Subscription& held) {
  const Time now = world.now();
  const ReportSeen& seen = said.seen;
  Group& group = held.group;
  if (held.reported == never && said.states() && said.solicited) group.predates = true;
  if (!said.states() || said.older()) group.stirred = now;
  if (!said.states() && !said.older()) {
    held.changed = now;
    held.change_frame = seen.packet.frame;
  }
  if (said.type == FilterType::to_include || said.type == FilterType::block) {
    seen.lan.last_leave = now;
  } else if (said.older()) {
    if (seen.version == Version::igmpv1) group.igmpv1_report = now;
    group.shared |= group.older_reporter != nullptr && group.older_reporter != &seen.sender;
    group.older_report = now;
    group.older_reporter = &seen.sender;
  }
  held.known = known_after(said);
  if (said.alters()) take_filter(said, held);
  held.version = seen.version;
  held.reported = now;
  held.frame = seen.packet.frame;
  held.expires = now + seen.lan.lifetime;
}

void Tracker::take_filter(const Claim& said, Subscription& held) {
  if (held.group.routed) {
    said.seen.lan.members += said.after.is_member() ? 1 : 0;
    said.seen.lan.members -= held.filter.is_member() ? 1 : 0;
  }
  world.remember(std::ssize(changed_.sources) - std::ssize(held.filter.sources));
  held.filter = std::move(changed_);
  if (held.filter.sources.size() > max_sources) {
    world.ledger.stop(fmt::format("a host names more than {} sources for a group", max_sources));
  }
}

}  // namespace msnip::conformance::membership
