// Routers whose Reports are badly formed.

#include <algorithm>

#include "replay/sim/faults/filters.hpp"
#include "src/model/endpoint.hpp"
#include "src/wire/groups.hpp"

namespace msnip::sim::filters {
namespace {

Filter editing_records(void (*edit)(std::vector<Record>&, const Passage&)) {
  return sending<Report>([edit](Passage& passage) {
    passage.edit_records([&](std::vector<Record>& records) { edit(records, passage); });
  });
}

void use_wrong_source(Passage& passage) {
  constexpr Address global = Address::v6(0x2001'0db8'ffff'0000, 1);
  passage.parcel.datagram.source =
      passage.family() == Family::ipv4 ? groups::all_routers(Family::ipv4) : global;
  mend_checksum(passage);
}

void multicast_report(Passage& passage) {
  passage.parcel.datagram.destination = groups::filter_routers(passage.family());
  mend_checksum(passage);
}

void swap_layout(Report& report, Passage& passage) {
  const Timers& timers = passage.setting.timers;
  if (passage.family() == Family::ipv6) return;
  if (report.holdtime) {
    report.holdtime.reset();
  } else {
    report.holdtime =
        in_seconds<std::uint16_t>(holdtime_for(timers.robustness, timers.his_interval));
  }
}

void add_opposite(std::vector<Record>& records, const Passage& /*passage*/) {
  const bool hold = records.front().type == RecordType::hold;
  records.insert(records.begin(),
                 {hold ? RecordType::transmit : RecordType::hold, records.front().group});
}

void add_unmanaged(std::vector<Record>& records, const Passage& passage) {
  constexpr Address ipv4 = Address::v4(0xe9fc0001);  // 233.252.0.1
  constexpr Address ipv6 = Address::v6(0xff0eULL << 48U, 0x0db8'0001);
  if (!passage.answering) return;
  records.push_back({RecordType::transmit, passage.family() == Family::ipv4 ? ipv4 : ipv6});
}

/// The Report that went to the same host at the same moment, if this one continues it.
Parcel* first_part(Passage& passage) {
  if (passage.passed.empty()) return nullptr;
  Parcel& before = passage.passed.back();
  const bool same = before.datagram.destination == passage.parcel.datagram.destination;
  return same && before.direction == Direction::out ? &before : nullptr;
}

void merge_parts(Passage& passage) {
  Parcel* before = first_part(passage);
  const auto first =
      before != nullptr ? passage.setting.read(before->datagram.view()) : std::nullopt;
  if (!first || first->as<Report>() == nullptr) return;
  Report filled = *first->as<Report>();
  std::vector<Record> earlier = items_of(filled.records);
  passage.edit_records([&](std::vector<Record>& records) {
    const auto moved =
        static_cast<std::ptrdiff_t>(std::min(records.size(), Report::max_records - earlier.size()));
    earlier.insert(earlier.end(), records.begin(), records.begin() + moved);
    records.erase(records.begin(), records.begin() + moved);
  });
  filled.count.reset();
  filled.records = earlier;
  before->datagram = encode({filled}, before->datagram, passage.setting.code_points);
}

}  // namespace

std::vector<NamedFault> report_faults() {
  constexpr Device router = Device::router;
  using Records = std::vector<Record>;
  return {
      {router, "bad-checksum", "msg.checksum", "Reports have a wrong checksum",
       sending<Report>(spoil_checksum)},
      {router, "truncated", "msg.length", "Reports end inside their last record",
       sending<Report>(truncate)},
      {router, "reserved-bits", "msg.reserved", "A record has a reserved bit set",
       editing_records([](Records& records, const Passage&) { records.front().reserved = 1; })},
      {router, "hop-limit", "msg.hop-limit", "Reports have a hop limit of 64",
       sending<Report>(raise_hop_limit)},
      {router, "no-router-alert", "msg.router-alert", "Reports lack Router Alert",
       sending<Report>(remove_router_alert)},
      {router, "wrong-source", "msg.source",
       "Reports come from a group in IPv4, and a global address in IPv6",
       sending<Report>(use_wrong_source)},
      {router, "wrong-destination", "msg.destination", "Reports are multicast",
       sending<Report>(multicast_report)},
      {router, "wrong-layout", "msg.mixed-layout", "IPv4 Reports have the other layout",
       editing<Report>(swap_layout)},
      {router, "unknown-record", "report.record-type", "A record has type 3",
       editing_records([](Records& records, const Passage&) { records[0].type = RecordType{3}; })},
      {router, "unicast-group", "report.group", "A record names the host in place of a group",
       editing_records([](Records& records, const Passage& passage) {
         records.push_back({RecordType::transmit, passage.parcel.datagram.destination});
       })},
      {router, "conflict", "report.conflict", "Reports say both TRANSMIT and HOLD of a group",
       editing_records(add_opposite)},
      {router, "unmanaged-group", "report.unmanaged-group",
       "Answers name a group outside the range", editing_records(add_unmanaged)},
      {router, "no-splitting", "report.missing-transmit",
       "What does not fit one Report is left out",
       sending<Report>([](Passage& passage) { passage.dropped = first_part(passage) != nullptr; })},
      {router, "ignores-mtu", "", "Reports are split at 255 records only",
       sending<Report>(merge_parts)},
  };
}

}  // namespace msnip::sim::filters
