#include <algorithm>
#include <set>

#include "replay/sim/faults/filters.hpp"
#include "src/model/endpoint.hpp"
#include "src/model/membership.hpp"
#include "src/wire/groups.hpp"

namespace msnip::sim::filters {
namespace {

/// Applies `filter` to the start-up HISs after the first, or else to the periodic ones.
Filter later_his(bool startup, Filter filter) {
  return sending<His>([startup, filter = std::move(filter),
                       last = std::map<Address, Time>()](Passage& passage) mutable {
    const auto [before, first] = last.try_emplace(passage.parcel.datagram.source, passage.now);
    const Duration gap = passage.now - std::exchange(before->second, passage.now);
    if (!first && startup == (gap < passage.setting.timers.his_interval / 2)) filter(passage);
  });
}

void send_thrice(Passage& passage) {
  for (const int third : {1, 2}) {
    passage.added.push_back(passage.parcel);
    passage.added.back().delay += passage.setting.timers.startup_interval * third / 3;
  }
}

void append_junk(Passage& passage) {
  std::vector<std::uint8_t>& bytes = passage.parcel.datagram.payload;
  bytes.insert(bytes.end(), {0xde, 0xad, 0xbe, 0xef});
  mend_checksum(passage);
}

void misdirect_his(Passage& passage) {
  passage.parcel.datagram.destination = groups::pim_routers(passage.family());
  mend_checksum(passage);
}

void reject_reserved_report(Passage& passage) {
  const Report& report = *passage.heard<Report>();
  passage.dropped = report.reserved != 0 || std::ranges::any_of(report.records, &Record::reserved);
}

Filter merge_routers() {
  return hearing<Report>([first = std::optional<Address>()](Passage& passage) mutable {
    if (!passage.message->intact()) return;
    if (!first) first = passage.parcel.datagram.source;
    passage.parcel.datagram.source = *first;
    mend_checksum(passage);
  });
}

/// Stretches holdtimes, and with each HIS plays the standing TRANSMITs to the host again.
Filter keep_records() {
  return [standing = std::set<std::pair<Channel, Address>>()](Passage& passage) mutable {
    const Outgoing& datagram = passage.parcel.datagram;
    Report report;
    if (revisions::holdtime_layout.overlaps(passage.setting.revision)) report.holdtime = 0xffff;
    if (passage.heard<Report>() != nullptr && passage.message->intact()) {
      report.records = passage.heard<Report>()->records;
      for (const Record& record : report.records) {
        const std::pair key(Channel{datagram.destination, record.group}, datagram.source);
        if (record.type == RecordType::transmit) standing.insert(key);
        if (record.type == RecordType::hold) standing.erase(key);
      }
      passage.rewrite(report);
    } else if (passage.sent<His>() != nullptr) {
      for (const auto& [channel, router] : standing) {
        const std::vector<Record> records{{RecordType::transmit, channel.group}};
        report.records = records;
        passage.add(Direction::in, report, router, channel.source);
      }
    }
  };
}

void stretch_offer(Passage& passage) {
  Body body = passage.message->body;
  if (auto* map = std::get_if<RangeMap>(&body)) map->holdtime = 0xffffffff;
  if (auto* mrd = std::get_if<Advertisement>(&body)) mrd->interval = 0xff;
  if (auto* nd = std::get_if<NdAdvertisement>(&body)) nd->lifetime = 0xffff;
  passage.rewrite(body);
}

Filter wait_for_transmit() {
  return [allowed = std::set<Address>()](Passage& passage) mutable {
    const Outgoing& datagram = passage.parcel.datagram;
    if (const auto* report = passage.heard<Report>()) {
      for (const Record& record : report->records) {
        if (record.type == RecordType::transmit) allowed.insert(record.group);
        if (record.type == RecordType::hold) allowed.erase(record.group);
      }
    } else if (passage.parcel.direction == Direction::out &&
               datagram.protocol == ip_protocol::udp) {
      passage.dropped = !allowed.contains(datagram.destination);
    }
  };
}

void unknown_means_transmit(Passage& passage) {
  passage.edit_records([](std::vector<Record>& records) {
    for (Record& record : records) {
      if (record.type != RecordType::hold) record.type = RecordType::transmit;
    }
  });
}

void accept_truncated_report(Passage& passage) {
  if (!passage.message->fault) return;
  Report report = *passage.heard<Report>();
  report.count.reset();
  passage.rewrite(report);
}

void misstate_holdtime(His& his, Passage& passage) {
  const auto lack = in_seconds<std::uint16_t>(shortfall(passage.setting.timers.his_interval));
  his.holdtime = static_cast<std::uint16_t>(his.holdtime - lack);
}

void allow_no_loss(His& his, Passage& passage) {
  his.holdtime = in_seconds<std::uint16_t>(holdtime_for(1, passage.setting.timers.his_interval));
}

void redraw_genid(His& his, Passage& passage) {
  if (his.genid) his.genid = static_cast<std::uint16_t>(1 + passage.random.below(0xffff));
}

}  // namespace

std::vector<NamedFault> host_faults() {
  constexpr Device host = Device::host;
  return {
      {host, "bad-checksum", "msg.checksum", "HISs have a wrong checksum",
       sending<His>(spoil_checksum)},
      {host, "truncated", "msg.length", "HISs lack their last field", sending<His>(truncate)},
      {host, "trailing-bytes", "msg.trailing-bytes", "Four bytes follow each HIS",
       sending<His>(append_junk)},
      {host, "reserved-bits", "msg.reserved", "HISs have a reserved bit set",
       editing<His>([](His& his, Passage&) { his.reserved = 0x80; })},
      {host, "hop-limit", "msg.hop-limit", "HISs have a hop limit of 64",
       sending<His>(raise_hop_limit)},
      {host, "no-router-alert", "msg.router-alert", "HISs lack Router Alert",
       sending<His>(remove_router_alert)},
      {host, "wrong-destination", "msg.destination", "HISs go to the PIM routers' group",
       sending<His>(misdirect_his)},
      {host, "wrong-holdtime", "his.holdtime", "The holdtime is part of an interval short",
       editing<His>(misstate_holdtime)},
      {host, "robustness-one", "his.robustness", "It solicits with a robustness of 1",
       both(editing<His>(allow_no_loss), later_his(true, drop))},
      {host, "irregular", "his.interval", "Every other periodic HIS is late",
       sending<His>(wobble(&Timers::his_interval))},
      {host, "no-periodic-his", "", "It solicits at start-up only", later_his(false, drop)},
      {host, "short-startup", "his.startup", "It starts with a single HIS", later_his(true, drop)},
      {host, "long-startup", "his.startup", "It starts with too many HISs",
       later_his(true, send_thrice)},
      {host, "changing-genid", "his.genid", "Each HIS has a new GenID", editing<His>(redraw_genid)},
      {host, "ignores-hold", "host.data-on-hold", "Only a timeout ends a record",
       hearing<Report>(remove_holds)},
      {host, "ignores-range", "host.data-on-hold", "It never learns the managed range",
       offers(Direction::in, drop)},
      {host, "ignores-range-changes", "host.data-on-hold", "It keeps the first range that it hears",
       offers(Direction::in, repeat_first())},
      {host, "never-expires", "host.data-on-hold", "Only a HOLD ends a record", keep_records()},
      {host, "range-never-expires", "", "It keeps the range long after the routers have gone",
       both(offers(Direction::in, stretch_offer), hearing<Termination>(drop))},
      {host, "ignores-reports", "", "It never starts a managed group", hearing<Report>(drop)},
      {host, "holds-unmanaged", "", "Unmanaged groups wait for TRANSMIT too", wait_for_transmit()},
      {host, "one-record", "", "One router's HOLD ends the records of all", merge_routers()},
      {host, "first-record-only", "", "It reads one record of each Report",
       hearing<Report>(keep_first_record)},
      {host, "accepts-bad-checksum", "", "It acts on Reports with a wrong checksum",
       hearing<Report>(mend_checksum)},
      {host, "accepts-no-router-alert", "", "It acts on Reports without Router Alert",
       hearing<Report>(add_router_alert)},
      {host, "accepts-truncated", "", "It acts on Reports that are shorter than their count",
       hearing<Report>(accept_truncated_report)},
      {host, "accepts-unknown-records", "", "It takes a record of unknown type for TRANSMIT",
       hearing<Report>(unknown_means_transmit)},
      {host, "rejects-reserved-bits", "", "It drops Reports with a reserved bit set",
       hearing<Report>(reject_reserved_report)},
  };
}

}  // namespace msnip::sim::filters
