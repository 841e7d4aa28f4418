#include "src/model/dwr/border_router.hpp"

#include <array>
#include <limits>
#include <stdexcept>

#include "src/wire/text.hpp"

namespace msnip::dwr {
namespace {

/// A Query has to state `value` exactly, as a `Field` of so many units.
template <class Field>
void require_statable(std::string_view what, Duration value, Duration unit) {
  const Duration most = std::numeric_limits<Field>::max() * unit;
  if (value >= unit && value <= most && value % unit == Duration{}) return;
  throw std::invalid_argument(fmt::format("the {} is {}, and must be a multiple of {} up to {}",
                                          what, seconds_text(value), seconds_text(unit),
                                          seconds_text(most)));
}

void require_usable(const Timers& timers, DwrFormat format) {
  if (timers.robustness == 0 || timers.robustness > std::numeric_limits<std::uint8_t>::max()) {
    throw std::invalid_argument(
        fmt::format("the robustness is {}, and must be from 1 to 255", timers.robustness));
  }
  require_statable<std::uint8_t>("query interval", timers.query_interval, dwr_interval_unit);
  require_statable<std::uint16_t>("response time", timers.response, response_unit(format));
  require_statable<std::uint16_t>("fast response time", timers.fast_response,
                                  response_unit(format));
  if (std::max(timers.response, timers.fast_response) >= timers.query_interval) {
    throw std::invalid_argument(fmt::format("response times must be below the query interval of {}",
                                            seconds_text(timers.query_interval)));
  }
}

}  // namespace

BorderRouter::BorderRouter(const BorderConfig& config) : config_(config), station_(config) {
  require_usable(config.timers, station_.format());
}

std::vector<Prefix> BorderRouter::groups() const {
  return state_ ? state_->membership.groups() : std::vector<Prefix>{};
}

void BorderRouter::start(Context& context) {
  state_ = State{Election(config_.timers), DomainMembership(config_.max_groups)};
  query_all(context);
}

void BorderRouter::stop(Context& /*context*/) { state_.reset(); }

void BorderRouter::receive(Context& context, Port /*port*/, const Datagram& datagram) {
  const auto received = state_ ? station_.accept(datagram) : std::nullopt;
  if (!received) return;
  if (received->message.type == DwrType::query) {
    on_query(context.now, datagram.source, *received);
  } else if (received->message.type == DwrType::report) {
    on_report(context.now, received->content, !datagram.destination.is_multicast());
  } else {
    on_leave(context.now, *received);
    query_doubted(context);
  }
}

void BorderRouter::on_query(Time now, const Address& sender, const Received& query) {
  const DwrFormat format = station_.format();
  Timers stated = querier_timers();
  stated.adopt(query.message, query.content.general());
  const Rank rank = rank_of(sender, format, query.message.priority);
  if (rank < rank_of(config_.address, format, config_.priority)) {
    state_->betters.hear(now, rank, stated);
    state_->next_query.reset();
  }
  if (!is_querier()) state_->membership.hear(now, DwrType::query, query.content, stated);
}

void BorderRouter::on_report(Time now, const Content& content, bool unicast) {
  State& state = *state_;
  state.membership.hear(now, DwrType::report, content, querier_timers());
  for (const Entry& entry : content.entries) {
    if (entry.caveats.ignore) continue;
    state.doubted.erase_within(entry.groups);
    if (unicast && state.next_summary && state.replies.size() < config_.max_groups) {
      state.replies.set(entry.groups, *state.next_summary);
    }
  }
}

void BorderRouter::on_leave(Time now, const Received& leave) {
  State& state = *state_;
  const bool certain = leave.message.type == DwrType::leave && config_.trusts_leaves;
  if (certain) state.membership.hear(now, DwrType::leave, leave.content, querier_timers());
  for (const Entry& entry : leave.content.entries) {
    if (entry.caveats.ignore) continue;
    // A summary of older replies would bring the group back.
    state.replies.erase_within(entry.groups);
    if (certain) {
      state.doubted.erase_within(entry.groups);
    } else if (is_querier() && state.doubted.size() < config_.max_groups) {
      state.doubted.set(entry.groups, now, config_.timers.robustness);
    }
  }
}

void BorderRouter::advance(Context& context) {
  if (!state_) return;
  state_->membership.expire(context.now);
  if (is_due(state_->next_summary, context.now)) summarise(context);
  if (is_due(state_->next_query.value_or(state_->betters.expires()), context.now)) {
    query_all(context);
  }
  query_doubted(context);
}

std::optional<Time> BorderRouter::next_deadline() const {
  if (!state_) return std::nullopt;
  return earliest({state_->next_query.value_or(state_->betters.expires()), state_->next_summary,
                   state_->doubted.next_deadline(), state_->membership.next_deadline()});
}

void BorderRouter::query_all(Context& context) {
  const Timers& timers = config_.timers;
  state_->next_query = context.now + timers.query_interval;
  if (config_.unicast_replies && !state_->next_summary) {
    // The last replies are still on their way when the response time ends.
    state_->next_summary = context.now + timers.response + timers.round_trip;
  }
  send_query(context, timers.response, {});
}

void BorderRouter::query_doubted(Context& context) {
  std::vector<Prefix> groups;
  Content asked;
  while (const auto due = state_->doubted.take_due(context.now)) {
    if (!is_querier()) continue;
    const auto& [doubted, queries] = *due;
    groups.push_back(doubted);
    asked.entries.push_back({doubted});
    if (queries > 1) {
      state_->doubted.set(doubted, context.now + config_.timers.fast_response, queries - 1);
    }
  }
  if (groups.empty()) return;
  state_->membership.hear(context.now, DwrType::query, asked, config_.timers);
  send_query(context, config_.timers.fast_response, groups);
}

void BorderRouter::summarise(Context& context) {
  state_->next_summary.reset();
  std::vector<Prefix> groups;
  while (const auto due = state_->replies.take_due(context.now)) groups.push_back(due->first);
  station_.send(context, {.type = DwrType::report}, groups,
                std::array{DwrItem{.flags = DwrItem::s_bit}});
}

void BorderRouter::send_query(Context& context, Duration response,
                              std::span<const Prefix> groups) const {
  std::vector<DwrItem> options;
  // Interior routers go by the latest Query of either kind, so each one repeats the offer.
  if (config_.offers_masks) options.push_back({.option = DwrOptionNumber::group_mask});
  if (config_.unicast_replies && groups.empty()) {
    options.push_back({.option = DwrOptionNumber::unicast_reply});
  }
  const Timers& timers = config_.timers;
  const Dwr header{
      .response_time = static_cast<std::uint16_t>(response / response_unit(station_.format())),
      .query_interval = static_cast<std::uint8_t>(timers.query_interval / dwr_interval_unit),
      .robustness = static_cast<std::uint8_t>(timers.robustness),
      .priority = config_.priority};
  station_.send(context, header, groups, options);
}

const Timers& BorderRouter::querier_timers() const {
  return is_querier() ? config_.timers : state_->betters.timers();
}

}  // namespace msnip::dwr
