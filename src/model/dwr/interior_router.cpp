#include "src/model/dwr/interior_router.hpp"

#include <array>
#include <stdexcept>

#include "src/wire/text.hpp"

namespace msnip::dwr {
namespace {

/// Makes one block of the last two, for as long as they are its two halves.
void join_halves(std::vector<Prefix>& blocks) {
  while (blocks.size() >= 2) {
    const Prefix upper = blocks.back();
    const Prefix lower = blocks[blocks.size() - 2];
    const Prefix whole = *Prefix::make(upper.address(), upper.length() - 1U);
    if (lower.length() != upper.length() || !whole.contains(lower)) return;
    blocks.pop_back();
    blocks.back() = whole;
  }
}

}  // namespace

void InteriorRouter::join(Context& context, const Address& group) {
  if (!group.is_multicast()) {
    throw std::invalid_argument(fmt::format("{} is not a multicast address", group));
  }
  if (!groups_.insert(group).second || !heard_) return;
  heard_->elsewhere.expire(context.now);
  if (heard_->elsewhere.overlap(single(group)) != nullptr) {
    heard_->suppressed.insert(group);
    return;
  }
  for (auto& [due, reply] : heard_->replies) {
    if (reply.general) reply.groups.insert(group);
  }
  report(context, {group});
}

void InteriorRouter::leave(Context& context, const Address& group) {
  if (groups_.erase(group) == 0 || !heard_) return;
  for (auto& [due, reply] : heard_->replies) reply.groups.erase(group);
  // Whoever reported in its place will send the Leave (4.1.5).
  if (heard_->suppressed.erase(group) != 0) return;
  heard_->elsewhere.erase_overlaps(single(group));
  const DwrType type = config_.authoritative ? DwrType::leave : DwrType::non_authoritative_leave;
  station_.send(context, {.type = type}, std::array{single(group)});
}

void InteriorRouter::start(Context& context) {
  heard_ = Heard{config_.timers};
  report(context, groups_);
}

void InteriorRouter::stop(Context& /*context*/) { heard_.reset(); }

void InteriorRouter::receive(Context& context, Port /*port*/, const Datagram& datagram) {
  const auto received = heard_ ? station_.accept(datagram) : std::nullopt;
  if (!received || received->content.caveats.skip || !datagram.destination.is_multicast()) return;
  const DwrType type = received->message.type;
  if (type == DwrType::query) return on_query(context, datagram, *received);
  if (config_.authoritative) return;

  heard_->elsewhere.expire(context.now);
  for (const Entry& entry : received->content.entries) {
    if (entry.caveats.skip) continue;
    if (type == DwrType::report) {
      on_report(context.now, entry.groups);
    } else {
      heard_->elsewhere.erase_overlaps(entry.groups);
    }
  }
}

void InteriorRouter::on_query(Context& context, const Datagram& datagram, const Received& query) {
  const Content& content = query.content;
  Timers& timers = heard_->timers;
  timers.adopt(query.message, content.general());
  heard_->masks_offered = content.masks_offered;
  if (heard_->replies.size() == max_waiting_queries) return;

  Reply reply{reply_address(datagram, content), content.general()};
  if (reply.general) reply.groups = groups_;
  for (const Entry& entry : content.entries) {
    if (entry.caveats.skip) continue;
    for (const Address& group : own_within(entry.groups)) reply.groups.insert(group);
  }
  if (!reply.general && reply.groups.empty()) return;

  constexpr Duration soonest{1};
  const Duration allowed =
      std::max(soonest, reply.general ? timers.response : timers.fast_response);
  heard_->replies.emplace(context.now + context.random.between(soonest, allowed), std::move(reply));
}

void InteriorRouter::on_report(Time now, const Prefix& groups) {
  for (const Address& group : own_within(groups)) {
    for (auto& [due, reply] : heard_->replies) {
      // A querier that asks for unicast replies may not be listening to the group (6.6).
      if (reply.destination.is_multicast() && reply.groups.erase(group) != 0) {
        heard_->suppressed.insert(group);
      }
    }
  }
  GroupTimers& elsewhere = heard_->elsewhere;
  const bool room = elsewhere.size() < config_.max_groups || elsewhere.find(groups) != nullptr;
  if (config_.tracks_members && room) elsewhere.set(groups, now + heard_->timers.record());
}

void InteriorRouter::advance(Context& context) {
  while (is_due(next_deadline(), context.now)) {
    const auto due = heard_->replies.extract(heard_->replies.begin());
    report(context, due.mapped().groups, due.mapped().destination);
  }
}

std::optional<Time> InteriorRouter::next_deadline() const {
  if (!heard_ || heard_->replies.empty()) return std::nullopt;
  return heard_->replies.begin()->first;
}

void InteriorRouter::report(Context& context, const std::set<Address>& groups,
                            const std::optional<Address>& destination) {
  std::vector<Prefix> blocks;
  for (const Address& group : groups) {
    heard_->suppressed.erase(group);
    blocks.push_back(single(group));
    if (config_.uses_masks && heard_->masks_offered) join_halves(blocks);
  }
  station_.send(context, {.type = DwrType::report}, blocks, {}, destination);
}

std::vector<Address> InteriorRouter::own_within(const Prefix& groups) const {
  std::vector<Address> own;
  for (auto at = groups_.lower_bound(groups.address()); at != groups_.end() && groups.contains(*at);
       ++at) {
    own.push_back(*at);
  }
  return own;
}

}  // namespace msnip::dwr
