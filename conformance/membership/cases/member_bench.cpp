#include "conformance/membership/cases/member_bench.hpp"

#include "conformance/membership/cases/member_trial.hpp"
#include "src/model/membership.hpp"
#include "src/wire/groups.hpp"

namespace msnip::active {

std::unique_ptr<Trial> MemberBench::new_trial() { return std::make_unique<MemberTrial>(*this); }

void MemberBench::receive(Port /*port*/, const Datagram& datagram) {
  const auto message = endpoint(plan.neighbor(0)).accept(datagram);
  const auto of = message ? membership_version(*message, plan.family()) : std::nullopt;
  if (!message || !of) return;
  if (const auto* query = message->as<MembershipQuery>()) {
    if (!query->group.is_unspecified() && query->group != plan.groups.front()) return;
    disturbed_until = std::max(disturbed_until, context->now + query->max_response(plan.family()));
    disturber = datagram.source;
  } else if (const auto* report = message->as<FilterReport>()) {
    for (const FilterRecord& record : report->records) hear(datagram.source, *of, record);
  } else if (const auto* older = message->as<GroupMessage>()) {
    hear(datagram.source, *of, record_for(*older));
  }
}

void MemberBench::hear(const Address& sender, MembershipVersion of, const FilterRecord& record) {
  constexpr std::size_t most = 1024;
  const Address& group = plan.groups.front();
  if (!device && record.group == group) device = sender;
  if (sender != device) {
    if (record.group != group || of == MembershipVersion::igmpv3) return;
    disturbed_until = std::max(disturbed_until, context->now);
    disturber = sender;
    return;
  }
  answered = context->now;
  const bool watched = record.group == group || record.group == address_after(group, 1) ||
                       record.group == groups::all_systems(plan.family());
  if (!watched || heard.size() == most) return;
  const std::set<Address> named = source_set(record.sources);
  heard.push_back({context->now, of, {record.type, record.group, {named.begin(), named.end()}}});
}

}  // namespace msnip::active
