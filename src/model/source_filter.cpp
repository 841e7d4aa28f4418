#include "src/model/source_filter.hpp"

#include <algorithm>
#include <iterator>

#include "src/model/endpoint.hpp"
#include "src/wire/groups.hpp"

namespace msnip {
namespace {

constexpr std::size_t filter_report_header = 8;

std::size_t filter_record_size(Family family, std::size_t sources) {
  return 4 + address_size(family) * (1 + sources);
}

}  // namespace

GroupRecord mode_record(const Address& group, const SourceFilter& filter) {
  return {filter.excludes ? FilterType::to_exclude : FilterType::to_include,
          group,
          {filter.sources.begin(), filter.sources.end()}};
}

std::vector<GroupRecord> source_records(const Address& group, const SourceFilter& filter,
                                        const std::set<Address>& changed) {
  std::vector<GroupRecord> records{{FilterType::allow, group}, {FilterType::block, group}};
  for (const Address& source : changed) {
    (filter.wants(source) ? records.front() : records.back()).sources.push_back(source);
  }
  std::erase_if(records, [](const GroupRecord& record) { return record.sources.empty(); });
  return records;
}

std::vector<GroupRecord> change_records(const Address& group, const SourceFilter& before,
                                        const SourceFilter& after) {
  if (before.excludes != after.excludes) return {mode_record(group, after)};
  std::set<Address> changed;
  std::ranges::set_symmetric_difference(before.sources, after.sources,
                                        std::inserter(changed, changed.end()));
  return source_records(group, after, changed);
}

std::optional<GroupRecord> state_record(const Address& group, const SourceFilter& filter,
                                        const std::set<Address>& asked) {
  if (asked.empty() && filter.excludes) {
    return GroupRecord{FilterType::is_exclude, group, mode_record(group, filter).sources};
  }
  GroupRecord record{FilterType::is_include, group};
  for (const Address& source : asked.empty() ? filter.sources : asked) {
    if (filter.wants(source)) record.sources.push_back(source);
  }
  return record.sources.empty() ? std::nullopt : std::optional(std::move(record));
}

bool is_reported(const Address& group) {
  if (!group.is_multicast() || group == groups::all_systems(group.family())) return false;
  return group.family() == Family::ipv4 || (group.bytes()[1] & 0x0fU) >= 2;
}

bool is_routed(const Address& group) {
  return group.family() == Family::ipv4 ? !groups::local_control.contains(group)
                                        : (group.bytes()[1] & 0x0fU) > 2;
}

std::size_t record_capacity(Family family, std::size_t mtu) {
  return (message_room(family, mtu) - filter_report_header - filter_record_size(family, 0)) /
         address_size(family);
}

std::vector<std::vector<FilterRecord>> pack_records(std::span<const GroupRecord> records,
                                                    Family family, std::size_t mtu) {
  std::vector<std::vector<FilterRecord>> reports;
  std::size_t room = 0;
  for (const GroupRecord& record : records) {
    auto parts = in_parts<Address>(record.sources, record_capacity(family, mtu));
    const bool excludes =
        record.type == FilterType::is_exclude || record.type == FilterType::to_exclude;
    if (excludes || parts.empty()) parts.resize(1);
    for (const auto sources : parts) {
      const std::size_t size = filter_record_size(family, sources.size());
      if (size > room) {
        reports.emplace_back();
        room = message_room(family, mtu) - filter_report_header;
      }
      reports.back().push_back({record.type, record.group, sources});
      room -= size;
    }
  }
  return reports;
}

}  // namespace msnip
