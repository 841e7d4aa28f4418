#include "replay/sim/faults/filters.hpp"

#include <algorithm>

#include "src/model/data_packet.hpp"
#include "src/model/offer.hpp"

namespace msnip::sim {

std::span<const NamedFault> fault_table() {
  static const std::vector<NamedFault> table = [] {
    std::vector<NamedFault> all;
    for (const auto part : {filters::host_faults, filters::report_faults, filters::tracking_faults,
                            filters::discovery_faults, filters::member_faults,
                            filters::querier_faults, filters::dwr_faults}) {
      std::ranges::move(part(), std::back_inserter(all));
    }
    return all;
  }();
  return table;
}

namespace filters {

Filter both(Filter first, Filter second) {
  return [first = std::move(first), second = std::move(second)](Passage& passage) {
    first(passage);
    second(passage);
  };
}

Filter offers(Direction direction, Filter filter) {
  return [direction, filter = std::move(filter)](Passage& passage) {
    if (passage.parcel.direction != direction || !passage.message) return;
    if (offer_in(*passage.message, passage.family())) filter(passage);
  };
}

void drop(Passage& passage) { passage.dropped = true; }

void spoil_checksum(Passage& passage) { passage.parcel.datagram.payload.at(2) ^= 0x55U; }

void mend_checksum(Passage& passage) { seal(passage.parcel.datagram); }

void truncate(Passage& passage) {
  std::vector<std::uint8_t>& bytes = passage.parcel.datagram.payload;
  const std::size_t surplus = passage.message->trailing.size() + 2;
  bytes.resize(std::max<std::size_t>(bytes.size(), surplus + 4) - surplus);
  mend_checksum(passage);
}

void raise_hop_limit(Passage& passage) { passage.parcel.datagram.hop_limit = 64; }

void remove_router_alert(Passage& passage) { passage.parcel.datagram.router_alert = false; }

void add_router_alert(Passage& passage) { passage.parcel.datagram.router_alert = true; }

void remove_holds(Passage& passage) {
  passage.edit_records([](std::vector<Record>& records) {
    std::erase_if(records, [](const Record& record) { return record.type == RecordType::hold; });
  });
}

void keep_first_record(Passage& passage) {
  passage.edit_records([](std::vector<Record>& records) { records.resize(1); });
}

Filter wobble(Duration Timers::* interval) {
  struct Seen {
    Time last;
    bool late = false;
  };
  return [interval, senders = std::map<Address, Seen>()](Passage& passage) mutable {
    const Duration period = passage.setting.timers.*interval;
    Seen& seen = senders.try_emplace(passage.parcel.datagram.source, passage.now).first->second;
    if (passage.now - std::exchange(seen.last, passage.now) < period / 2) return;
    seen.late = !seen.late;
    if (seen.late) passage.parcel.delay += period / 3;
  };
}

Filter repeat_first() {
  using Kind = std::pair<Address, std::size_t>;
  return [first = std::map<Kind, Outgoing>()](Passage& passage) mutable {
    Outgoing& datagram = passage.parcel.datagram;
    const Kind kind(datagram.source, passage.message->body.index());
    datagram = first.try_emplace(kind, datagram).first->second;
  };
}

}  // namespace filters
}  // namespace msnip::sim
