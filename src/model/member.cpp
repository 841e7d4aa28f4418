#include "src/model/member.hpp"

#include <algorithm>
#include <stdexcept>

#include "src/model/acceptance.hpp"
#include "src/model/querier_election.hpp"
#include "src/model/validation.hpp"
#include "src/wire/groups.hpp"

namespace msnip {

SourceFilter Member::Wish::filter() const {
  if (joined.empty() || !joined.begin()->is_unspecified()) return {false, joined};
  SourceFilter all{true, blocked};
  for (const Address& source : joined) all.sources.erase(source);
  return all;
}

Member::Member(const MemberConfig& config) : Subscriber(config.address), config_(config) {
  validate(config);
}

void Member::change(Time now, const Channel& channel, bool joined) {
  put(wishes_[channel.group].joined, channel.source, joined);
  note_change(now, channel.group);
}

void Member::block(Context& context, const Address& source, const Address& group, bool blocked) {
  validate_channel(source, group, endpoint_.family());
  if (source.is_unspecified()) throw std::invalid_argument("only a named source can be blocked");
  put(wishes_[group].blocked, source, blocked);
  note_change(context.now, group);
}

void Member::note_change(Time now, const Address& group) {
  if (is_reported(group)) changed_.insert(group);
  changed_at_ = now;
}

void Member::start(Context& context) {
  up_ = true;
  stated_ = {.robustness = config_.robustness};
  queriers_ = {};
  tentative_until_.reset();
  if (config_.address_detection > Duration{}) {
    tentative_until_ = context.now + config_.address_detection;
  }
  enter(config_.version);
  announce_afresh(context.now);
  advance(context);
}

void Member::announce_afresh(Time now) {
  filters_.clear();
  for (const auto& [group, wish] : wishes_) note_change(now, group);
}

void Member::stop(Context& context) {
  if (!up_) return;
  advance(context);
  while (!filters_.empty()) adopt_filter(context, Address(filters_.begin()->first), {});
  send_due(context);
  up_ = false;
}

/// A change of version cancels whatever is pending (RFC 3376, 7.2.1).
void Member::enter(MembershipVersion mode) {
  mode_ = mode;
  const auto repeats = [&](Duration usual) {
    return Repeats{config_.robustness, config_.repeat_interval.value_or(usual)};
  };
  filter_reports_ = FilterReports(repeats(unsolicited_membership_interval));
  group_reports_ = GroupReports(repeats(older_unsolicited_interval));
}

std::optional<Decoded> Member::read(const Datagram& datagram) const {
  const Family family = endpoint_.family();
  const Address& to = datagram.destination;
  const bool listens =
      to == groups::all_systems(family) || filters_.contains(to) || endpoint_.owns(to);
  auto message = listens && !endpoint_.owns(datagram.source) ? decode(datagram) : std::nullopt;
  if (!message || datagram.missing > 0) return std::nullopt;

  auto* query = std::get_if<MembershipQuery>(&message->body);
  if (query != nullptr && config_.version != MembershipVersion::igmpv3) {
    // An older host reads no further than the group, and IGMPv1 not even the response time.
    const bool igmpv1 = config_.version == MembershipVersion::igmpv1;
    if (!message->has(Field::group) || (igmpv1 && to != groups::all_systems(family))) return {};
    *query = {igmpv1 ? std::uint16_t{} : query->max_response_code, query->group, false};
    message->trailing = {};
    message->fault.reset();
  } else if (query != nullptr && family == Family::ipv4 && may_drop(datagram, *message)) {
    return std::nullopt;  // as RFC 3376, 9.1 advises
  }
  return must_drop(datagram, *message) ? std::nullopt : message;
}

void Member::receive(Context& context, Port /*port*/, const Datagram& datagram) {
  if (!up_) return;
  advance(context);
  const auto message = read(datagram);
  const auto version = message ? membership_version(*message, endpoint_.family()) : std::nullopt;
  if (!message || !version) return;
  if (const auto* query = message->as<MembershipQuery>()) {
    hear_query(context, *query, *version);
  } else if (const auto* report = message->as<GroupMessage>()) {
    const bool understood = *version <= config_.version && report->group == datagram.destination;
    if (understood && report->kind != GroupMessage::Kind::leave) {
      group_reports_.suppress(report->group);
    }
  }
}

void Member::hear_query(Context& context, const MembershipQuery& query, MembershipVersion version) {
  const Family family = endpoint_.family();
  const bool general = is_general(query, family);
  adopt(stated_, query, family);
  // In MLD any older Query counts, and in IGMP only a general one.
  if (general || family == Family::ipv6) {
    const Duration usual =
        config_.version == MembershipVersion::igmpv3 ? stated_.membership() : igmpv1_router_present;
    queriers_.hear(version, context.now + config_.older_querier_timeout.value_or(usual));
    if (version < mode_) enter(version);
  }

  const Duration longest = query.max_response(family);
  const bool concerned = general ? !filters_.empty() : filters_.contains(query.group);
  if (mode_ == MembershipVersion::igmpv3) {
    const Time due = answer_time(context, longest);
    if (!concerned) return;
    general ? filter_reports_.ask_all(due)
            : filter_reports_.ask(due, query.group, source_set(query.sources));
  } else if (general) {
    for (const auto& [group, filter] : filters_) group_reports_.ask(context, group, longest);
  } else if (concerned) {
    group_reports_.ask(context, query.group, longest);
  }
}

void Member::advance(Context& context) {
  if (!up_) return;
  const MembershipVersion mode = std::min(config_.version, queriers_.mode(context.now));
  if (mode != mode_) enter(mode);
  if (is_due(tentative_until_, context.now)) {
    tentative_until_.reset();
    enter(mode);
    announce_afresh(context.now);
  }
  for (const Address& group : std::exchange(changed_, {})) {
    adopt_filter(context, group, wishes_.at(group).filter());
  }
  changed_at_.reset();
  send_due(context);
}

void Member::adopt_filter(Context& context, const Address& group, SourceFilter filter) {
  const SourceFilter& before = filters_[group];
  if (mode_ == MembershipVersion::igmpv3) {
    for (const GroupRecord& record : change_records(group, before, filter)) {
      filter_reports_.change(context.now, record);
    }
  } else if (!before.is_member() && filter.is_member()) {
    group_reports_.join(context.now, group);
  } else if (before.is_member() && !filter.is_member()) {
    const bool last = group_reports_.cancel(group);
    if (mode_ != MembershipVersion::igmpv1 && (last || config_.always_leaves)) {
      send(context, GroupMessage{GroupMessage::Kind::leave, group});
    }
  }
  if (filter.is_member()) {
    filters_[group] = std::move(filter);
  } else {
    filters_.erase(group);
  }
}

void Member::send_due(Context& context) {
  using enum GroupMessage::Kind;
  for (const Address& group : group_reports_.take_due(context)) {
    send(context, GroupMessage{mode_ == MembershipVersion::igmpv1 ? igmpv1_report : report, group});
  }
  const std::vector<GroupRecord> records = filter_reports_.take_due(context, filters_);
  for (const auto& part : pack_records(records, endpoint_.family(), config_.mtu)) {
    send(context, FilterReport{.records = part});
  }
}

void Member::send(Context& context, const Body& body) const {
  Envelope headers = envelope(body, tentative_until_ ? config_.address.masked(0) : config_.address);
  headers.router_alert = config_.version != MembershipVersion::igmpv1;
  context.send(endpoint_.port, encode({body}, headers));
}

std::optional<Time> Member::next_deadline() const {
  if (!up_) return std::nullopt;
  return earliest({changed_at_, tentative_until_, filter_reports_.next_deadline(),
                   group_reports_.next_deadline()});
}

}  // namespace msnip
