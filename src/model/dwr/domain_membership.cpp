#include "src/model/dwr/domain_membership.hpp"

namespace msnip::dwr {

void DomainMembership::hear(Time now, DwrType type, const Content& content, const Timers& timers) {
  for (const Entry& entry : content.entries) {
    if (type == DwrType::query) {
      // Nobody answers for a group that interior routers skip, so silence would prove nothing.
      if (!entry.caveats.skip) shorten(entry.groups, now + timers.last_member());
    } else if (entry.caveats.ignore) {
      continue;
    } else if (type == DwrType::leave) {
      groups_.erase_within(entry.groups);
    } else if (type == DwrType::report &&
               (groups_.size() < most_ || groups_.find(entry.groups) != nullptr)) {
      groups_.set(entry.groups, now + timers.membership(), now);
    }
  }
}

void DomainMembership::shorten(const Prefix& groups, Time due) {
  for (const Prefix& key : groups_.within(groups)) {
    const auto held = groups_.entries().at(key);
    if (due < held.due) groups_.set(key, due, held.value);
  }
}

std::vector<Prefix> DomainMembership::groups() const {
  std::vector<Prefix> all;
  all.reserve(size());
  for (const auto& [key, entry] : groups_.entries()) all.push_back(key);
  return all;
}

std::optional<Time> DomainMembership::reported(const Prefix& groups) const {
  const Time* time = groups_.overlap(groups);
  return time != nullptr ? std::optional(*time) : std::nullopt;
}

}  // namespace msnip::dwr
