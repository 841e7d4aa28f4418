#include "src/model/querier.hpp"

#include <algorithm>
#include <map>

namespace msnip {
namespace {

/// The floating-point code for a value, rounded down (RFC 3376, 4.1.1; RFC 3810, 5.1.3).
unsigned query_code(std::int64_t units, unsigned mantissa_bits) {
  const auto value = static_cast<unsigned>(units);
  const unsigned flag = 8U << mantissa_bits;
  if (value < flag) return value;
  unsigned exponent = 0;
  while (value >> (exponent + 3) >= 2U << mantissa_bits) ++exponent;
  return flag | exponent << mantissa_bits | ((value >> (exponent + 3)) - (1U << mantissa_bits));
}

}  // namespace

Querier::Querier(Time now, const Endpoint& endpoint, const QueryTimers& timers, std::size_t mtu)
    : endpoint_(endpoint),
      timers_(timers),
      mtu_(mtu),
      next_general_(now),
      startup_left_(timers.robustness) {
  membership.timers = timers;
  membership.source_specific = GroupRange::ssm(endpoint.family());
}

void Querier::receive(Time now, const Address& sender, const Message& message) {
  const auto* query = message.as<MembershipQuery>();
  if (query != nullptr && sender < endpoint_.address) {
    rivals_.hear(now, sender, *query);
    if (rivals_.querier(now)) {
      membership.querier = false;
      membership.timers = rivals_.timers();
      next_general_ = rivals_.expires();
      startup_left_ = 0;
    }
  }
  membership.receive(now, message, endpoint_.family());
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
  // What has been answered is still asked about, but with the S flag (RFC 3376, 6.6.3).
  std::map<std::pair<Address, bool>, std::vector<Address>> batches;
  while (const auto question = questions_.take_due(context.now)) {
    const auto& [channel, left] = *question;
    if (!elected()) continue;
    if (left > 1) questions_.set(channel, context.now + timers_.last_member_interval, left - 1);
    const bool answered = !membership.is_leaving(channel);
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
  const unsigned wait_code =
      endpoint_.family() == Family::ipv4 ? query_code(wait / 100ms, 4) : query_code(wait / 1ms, 12);
  // A robustness that does not fit its three bits is sent as zero.
  const unsigned flags = (timers_.robustness < 8 ? timers_.robustness : 0) | (suppress ? 8U : 0U);
  endpoint_.send(
      context, {MembershipQuery{
                   .max_response_code = static_cast<std::uint16_t>(wait_code),
                   .group = group,
                   .flags = static_cast<std::uint8_t>(flags),
                   .interval_code = static_cast<std::uint8_t>(query_code(timers_.interval / 1s, 4)),
                   .sources = sources}});
}

std::optional<Time> Querier::next_deadline() const {
  return earliest({next_general_, questions_.next_deadline(), membership.next_deadline()});
}

}  // namespace msnip
