#include "src/model/querier.hpp"

#include <algorithm>
#include <map>

#include "src/model/validation.hpp"
#include "src/wire/time_codes.hpp"

namespace msnip {
namespace {

QueryTimers stated_timers(const QuerierConfig& config) {
  const bool filters = config.version == MembershipVersion::igmpv3;
  const TimeCode response = response_time_code(config.address.family(), filters);
  QueryTimers timers = config.timers;
  if (filters) timers.interval = query_interval_code.stated(timers.interval);
  timers.response = config.version == MembershipVersion::igmpv1
                        ? QueryTimers{}.response
                        : response.stated(std::min(timers.response, timers.interval - 100ms));
  timers.last_member_interval = response.stated(timers.last_member_interval);
  return timers;
}

}  // namespace

QuerierConfig querier_config(const RouterConfig& router, const RouterInterface& interface) {
  QueryTimers timers{.robustness = router.timers.robustness};
  timers.interval = router.query_interval.value_or(timers.interval);
  timers.response = router.query_response.value_or(usual_response(timers.interval));
  return {interface.address, router.membership_version, timers, interface.mtu};
}

Querier::Querier(Time now, Port port, const QuerierConfig& config)
    : endpoint_{port, config.address},
      timers_(stated_timers(config)),
      mtu_(config.mtu),
      rivals_(timers_),
      next_general_(now),
      startup_left_(timers_.robustness) {
  membership.timers = timers_;
  membership.version = config.version;
  membership.source_specific = GroupRange::ssm(endpoint_.family());
}

void Querier::receive(Time now, const Address& sender, const Message& message) {
  membership.advance(now);
  if (const auto* query = message.as<MembershipQuery>()) {
    hear_rival(now, sender, *query);
  } else {
    membership.receive(now, message, endpoint_.family());
  }
}

void Querier::hear_rival(Time now, const Address& sender, MembershipQuery query) {
  // An older router reads no further than the group.
  if (!filters()) query = {query.max_response_code, query.group, false};
  if (sender < endpoint_.address || endpoint_.address.is_unspecified()) {
    rivals_.hear(now, sender, query);
  }
  if (rivals_.querier(now)) {
    membership.querier = false;
    membership.timers = rivals_.timers();
    next_general_ = rivals_.expires();
    startup_left_ = 0;
  }
  membership.receive(now, {query}, endpoint_.family());
}

void Querier::advance(Context& context) {
  membership.advance(context.now);
  if (next_general_ <= context.now) {
    membership.querier = true;
    membership.timers = timers_;
    send(context, endpoint_.address.masked(0), {}, false);
    if (startup_left_ > 0) --startup_left_;
    next_general_ =
        context.now + (startup_left_ > 0 ? timers_.startup_interval() : timers_.interval);
  }
  for (const Channel& channel : membership.take_questions()) {
    if (questions_.size() >= membership.limit) break;
    questions_.set(channel, context.now, timers_.robustness);
  }
  if (is_due(questions_.next_deadline(), context.now)) send_specific_queries(context);
}

void Querier::send_specific_queries(Context& context) {
  // What has been answered is still asked about, but with the S flag (RFC 3376, 6.6.3). An older
  // router stops at the answer, and not because it lost the election (RFC 2236, 3; RFC 2710, 4).
  std::map<std::pair<Address, bool>, std::vector<Address>> batches;
  while (const auto question = questions_.take_due(context.now)) {
    const auto& [channel, left] = *question;
    const bool answered = !membership.is_leaving(channel);
    if (filters() ? !elected() : answered) continue;
    if (left > 1) questions_.set(channel, context.now + timers_.last_member_interval, left - 1);
    if (channel.source.is_unspecified()) {
      send(context, channel.group, {}, answered);
    } else {
      batches[{channel.group, answered}].push_back(channel.source);
    }
  }

  const Family family = endpoint_.family();
  const std::size_t header = family == Family::ipv4 ? 12 : 28;
  const std::size_t most = (message_room(family, mtu_) - header) / address_size(family);
  for (const auto& [key, sources] : batches) {
    for (const auto part : in_parts<Address>(sources, most)) {
      send(context, key.first, part, key.second);
    }
  }
}

void Querier::send(Context& context, const Address& group, std::span<const Address> sources,
                   bool suppress) const {
  const Duration wait = group.is_unspecified() ? timers_.response : timers_.last_member_interval;
  const bool igmpv1 = membership.version == MembershipVersion::igmpv1;
  MembershipQuery query{.group = group, .filters = filters(), .sources = sources};
  if (!igmpv1)
    query.max_response_code = response_time_code(endpoint_.family(), filters()).code(wait);
  if (filters()) {
    // A robustness that does not fit its three bits is sent as zero.
    const unsigned robustness = timers_.robustness < 8 ? timers_.robustness : 0;
    query.flags = static_cast<std::uint8_t>(robustness | (suppress ? 8U : 0U));
    query.interval_code = static_cast<std::uint8_t>(query_interval_code.code(timers_.interval));
  }
  Envelope headers = envelope(query, endpoint_.address);
  headers.router_alert = !igmpv1;
  context.send(endpoint_.port, encode({query}, headers));
}

std::optional<Time> Querier::next_deadline() const {
  return earliest({next_general_, questions_.next_deadline(), membership.next_deadline()});
}

QuerierMachine::QuerierMachine(const QuerierConfig& config) : config_(config) { validate(config); }

void QuerierMachine::start(Context& context) {
  querier_.emplace(context.now, 0, config_);
  querier_->membership.limit = RouterConfig{}.max_channels;
  advance(context);
}

void QuerierMachine::receive(Context& context, Port /*port*/, const Datagram& datagram) {
  if (!querier_) return;
  if (const auto message = Endpoint{0, config_.address}.accept(datagram)) {
    querier_->receive(context.now, datagram.source, *message);
  }
  advance(context);
}

void QuerierMachine::advance(Context& context) {
  if (!querier_) return;
  querier_->advance(context);
  querier_->membership.take_changes();  // nobody here follows them
}

std::optional<Time> QuerierMachine::next_deadline() const {
  return querier_ ? querier_->next_deadline() : std::nullopt;
}

bool QuerierMachine::forwards(const Channel& channel) const {
  return querier_ && querier_->elected() &&
         querier_->membership.interest(channel) != Membership::Interest::none;
}

}  // namespace msnip
