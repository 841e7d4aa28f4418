#include "conformance/membership/cases/querier_bench.hpp"

#include "conformance/membership/cases/querier_trial.hpp"
#include "src/model/membership.hpp"
#include "src/model/querier_election.hpp"

namespace msnip::active {

std::unique_ptr<Trial> QuerierBench::new_trial() { return std::make_unique<QuerierTrial>(*this); }

Address QuerierBench::new_group() {
  if (groups_ == 0) {
    // A router remembers older members for minutes, so each run draws a block of its own.
    const Address base = plan.family() == Family::ipv4 ? Address::v4(0xef4d0001)
                                                       : Address::v6(0xff1eULL << 48U, 0x77'0001);
    first_group_ = plan.groups.empty() ? address_after(base, context->random.below(255) << 8U)
                                       : plan.groups.front();
  }
  return address_after(first_group_, groups_++);
}

void QuerierBench::receive(Port /*port*/, const Datagram& datagram) {
  constexpr std::size_t most = 1024;
  const Family family = plan.family();
  // Faults in the headers are for the passive rules.
  const auto message = datagram.source.family() == family ? decode(datagram) : std::nullopt;
  const auto* query = message && message->intact() ? message->as<MembershipQuery>() : nullptr;
  if (query == nullptr) return;
  const bool ours = groups_ > 0 && first_group_ <= query->group &&
                    query->group < address_after(first_group_, groups_);
  if (!ours && !query->group.is_unspecified()) return;
  // Some devices ask about a global group from a global address, and are known by another.
  const Address& sender = datagram.source;
  const bool astray = family == Family::ipv6 && !sender.is_link_local() && !sender.is_unspecified();
  if (!device && !astray && (ours || shown)) device = sender;
  if (sender != device && !(astray && ours)) return;

  answered = context->now;
  if (!shown) version = membership_version(*message, family).value_or(version);
  adopt(timers, *query, family);
  if (queries.size() == most) queries.pop_front();
  queries.push_back({context->now, sender, datagram.destination, query->group,
                     source_set(query->sources), query->suppresses_timers(),
                     query->max_response(family)});
}

}  // namespace msnip::active
