#include "conformance/rules/receiver_evidence.hpp"

#include <fmt/format.h>

namespace msnip::conformance {

ReceiverEvidence::ReceiverEvidence(World& world, Observer joined, Observer gone)
    : world_(world), joined_(std::move(joined)), gone_(std::move(gone)) {
  world.events.evidence.connect<&ReceiverEvidence::on_message>(this);
}

void ReceiverEvidence::on_message(const EvidenceSeen& seen) {
  const Decoded& message = seen.message;
  if (message.as<PimHello>() != nullptr || message.as<PimOther>() != nullptr) return;
  const QueryTimers& timers = seen.link.election.timers();
  if (seen.packet.missing > 0) uncertain_until_ = world_.now() + timers.membership();
  if (!message.intact()) return;

  const auto* join_prune = message.as<PimJoinPrune>();
  Table& table = table_of(seen.link, join_prune != nullptr);
  if (join_prune != nullptr) {
    table.membership.receive(world_.now(), *join_prune);
  } else {
    table.membership.timers = timers;
    table.membership.receive(world_.now(), message, seen.link.family);
  }
  if (message.as<MembershipQuery>() == nullptr) table.frame = seen.packet.frame;
  take_changes(table);
}

ReceiverEvidence::Table& ReceiverEvidence::table_of(const Link& link, bool pim) {
  const std::size_t index = 2 * link.index + (pim ? 1 : 0);
  while (tables_.size() <= index) tables_.push_back({tables_.size()});
  tables_[index].link = &link;
  return tables_[index];
}

void ReceiverEvidence::take_changes(Table& table) {
  Membership& membership = table.membership;
  membership.take_questions();
  for (const Channel& channel : membership.take_changes()) update(table, channel);
  // An entry takes the memory of about four records.
  world_.remember(4 * (static_cast<std::ptrdiff_t>(membership.size()) -
                       static_cast<std::ptrdiff_t>(table.size)));
  constexpr std::size_t max_sources = 1024;
  if (membership.most_sources() > max_sources) {
    world_.ledger.stop(fmt::format("receivers name more than {} sources for a group", max_sources));
  }
  table.size = membership.size();

  const auto deadline = membership.next_deadline();
  if (!deadline || *deadline >= table.wake) return;
  table.wake = *deadline;
  world_.timers.at(table.wake, [this, &table] {
    if (world_.now() < table.wake) return;
    table.wake = Time::max();
    table.membership.advance(world_.now());
    take_changes(table);
  });
}

void ReceiverEvidence::update(const Table& table, const Channel& channel) {
  using enum Membership::Interest;
  const auto interest = table.membership.interest(channel);
  const Sighting sighting{table.link, interest, world_.now(), table.frame};
  // Interest in any source is kept under the group's own channel.
  const bool present = interest == any_source ? channel.source.is_unspecified() : interest != none;
  if (present) {
    Sighting& known = channels_[channel][table.index];
    if (known.interest == interest) return;
    known = sighting;
    if (interest == joined) joined_(channel, sighting);
    return;
  }

  const auto known = channels_.find(channel);
  if (known == channels_.end() || !known->second.contains(table.index)) return;
  const Sighting last = known->second.extract(table.index).mapped();
  if (!known->second.empty()) return;
  channels_.erase(known);
  if (!channel.source.is_unspecified()) gone_(channel, last);
}

}  // namespace msnip::conformance
