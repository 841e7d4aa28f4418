#include "src/model/transmission_records.hpp"

#include <algorithm>

namespace msnip {

bool TransmissionRecords::apply(const Address& router, const Record& record, Time expires) {
  if (record.type == RecordType::transmit) entries_.reserve(first_capacity);
  auto at = std::ranges::lower_bound(entries_, record.group, {}, &Entry::group);
  const auto in_group = [&] { return at != entries_.end() && at->group == record.group; };
  const bool had_record = in_group();
  while (in_group() && at->router != router) ++at;

  if (record.type == RecordType::transmit) {
    if (in_group()) {
      at->expires = expires;
      next_ = at - entries_.begin() + 1;
    } else {
      entries_.insert(at, {record.group, router, expires});
    }
    return !had_record;
  }
  if (record.type != RecordType::hold || !in_group()) return false;
  entries_.erase(at);
  return !transmits(record.group);
}

std::vector<TransmissionRecords::Entry> TransmissionRecords::expire(Time now) {
  std::vector<Entry> expired;
  std::erase_if(entries_, [&](const Entry& entry) {
    if (entry.expires <= now) expired.push_back(entry);
    return entry.expires <= now;
  });
  return expired;
}

bool TransmissionRecords::transmits(const Address& group) const {
  return std::ranges::binary_search(entries_, group, {}, &Entry::group);
}

bool TransmissionRecords::holds(const Address& router, const Address& group) const {
  const auto in_group = std::ranges::equal_range(entries_, group, {}, &Entry::group);
  return std::ranges::find(in_group, router, &Entry::router) != in_group.end();
}

std::optional<Time> TransmissionRecords::next_deadline() const {
  if (entries_.empty()) return std::nullopt;
  return std::ranges::min_element(entries_, {}, &Entry::expires)->expires;
}

}  // namespace msnip
