// Routers that get the tracking table wrong.

#include <algorithm>

#include "replay/sim/faults/filters.hpp"
#include "src/model/endpoint.hpp"
#include "src/model/interest_record.hpp"
#include "src/model/membership.hpp"

namespace msnip::sim::filters {
namespace {

/// Applies `filter` to the Reports that answer an HIS, or else to the unsolicited ones.
Filter reports(bool answers, Filter filter) {
  return sending<Report>([answers, filter = std::move(filter)](Passage& passage) {
    if (passage.answering == answers) filter(passage);
  });
}

/// Sets each Report's holdtime from the host's last HIS.
Filter holdtime_from(Duration (*choose)(const InterestRecord&, Time)) {
  return [choose, hosts = std::map<Address, InterestRecord>()](Passage& passage) mutable {
    if (const auto* his = passage.heard<His>(); his != nullptr && passage.message->intact()) {
      hosts[passage.parcel.datagram.source] = {passage.now, *his};
    } else if (const auto* sent = passage.sent<Report>(); sent != nullptr && sent->holdtime) {
      Report report = *sent;
      const InterestRecord& record = hosts[passage.parcel.datagram.destination];
      report.holdtime = in_seconds<std::uint16_t>(choose(record, passage.now));
      passage.rewrite(report);
    }
  };
}

Duration whole_holdtime(const InterestRecord& record, Time /*now*/) { return record.holdtime; }

Duration quarter_holdtime(const InterestRecord& record, Time /*now*/) {
  return record.holdtime / 4;
}

Duration plausible_holdtime(const InterestRecord& record, Time now) {
  return record.tracking(now) ? record.time_left(now) : record.holdtime;
}

void stretch_his(Passage& passage) {
  if (!passage.message->intact()) return;
  His his = *passage.heard<His>();
  his.holdtime = 0xffff;
  passage.rewrite(his);
}

/// Makes up an HIS for every source that a receiver names.
void invent_his(Passage& passage) {
  const Timers& timers = passage.setting.timers;
  His his{.holdtime =
              in_seconds<std::uint16_t>(holdtime_for(timers.robustness, timers.his_interval))};
  if (revisions::genid_layout.overlaps(passage.setting.revision)) his.genid = 1;
  for (const FilterRecord& record : passage.heard<FilterReport>()->records) {
    for (const Address& source : record.sources) passage.add(Direction::in, his, source);
  }
}

/// Keeps the first announcement of each change, and sends it again every `gap` report intervals
/// whatever happens. With a gap of zero it is not sent again.
Filter own_repeats(int gap) {
  struct Announced {
    RecordType type;
    Time time;
  };
  return reports(false, [gap, last = std::map<Channel, Announced>()](Passage& passage) mutable {
    const Timers& timers = passage.setting.timers;
    const auto is_repeat = [&](const Record& record) {
      Announced& before = last[{passage.parcel.datagram.destination, record.group}];
      const bool recent = passage.now - before.time <= timers.report_interval * 3 / 2;
      return std::exchange(before, {record.type, passage.now}).type == record.type && recent;
    };
    passage.edit_records([&](std::vector<Record>& records) { std::erase_if(records, is_repeat); });
    if (passage.dropped || gap == 0) return;

    const bool inside = revisions::genid_layout.overlaps(passage.setting.revision) && gap == 1;
    const Duration step = gap * timers.report_interval / (inside ? timers.robustness : 1);
    const Parcel first = passage.parcel;
    Report report = *passage.setting.read(first.datagram.view())->as<Report>();
    const Duration holdtime = std::chrono::seconds(report.holdtime.value_or(0));
    for (unsigned copy = 1; copy < timers.robustness; ++copy) {
      if (report.holdtime) {
        report.holdtime = in_seconds<std::uint16_t>(std::max(holdtime - copy * step, Duration{}));
      }
      passage.add(Direction::out, report, first.datagram.source, first.datagram.destination);
      passage.added.back().delay = copy * step;
    }
  });
}

Filter delay_joins() {
  const Filter delay = [](Passage& passage) { passage.parcel.delay += 9s; };
  return both(hearing<FilterReport>(delay), hearing<PimJoinPrune>(delay));
}

void forward_his(Passage& passage) {
  for (Port port = 0; port < passage.setting.ports; ++port) {
    if (port == passage.parcel.port) continue;
    passage.added.push_back({Direction::out, port, passage.parcel.datagram});
  }
}

void pad_short_his(Passage& passage) {
  if (!passage.message->fault) return;
  His his = *passage.heard<His>();
  const Timers& timers = passage.setting.timers;
  his.holdtime = in_seconds<std::uint16_t>(holdtime_for(timers.robustness, timers.his_interval));
  passage.rewrite(his);
}

void drop_specific_query(Passage& passage) {
  passage.dropped = !passage.sent<MembershipQuery>()->group.is_unspecified();
}

/// Drops the HISs for which `unwanted` holds.
Filter ignoring(bool (*unwanted)(const Passage&)) {
  return hearing<His>([unwanted](Passage& passage) { passage.dropped = unwanted(passage); });
}

}  // namespace

std::vector<NamedFault> tracking_faults() {
  constexpr Device router = Device::router;
  return {
      {router, "constant-holdtime", "report.holdtime", "A Report's holdtime does not count down",
       holdtime_from(whole_holdtime)},
      {router, "short-holdtime", "report.lapse", "Reports carry a quarter of the HIS's holdtime",
       holdtime_from(quarter_holdtime)},
      {router, "never-expires", "report.unrequested", "It tracks a source long after its last HIS",
       both(holdtime_from(plausible_holdtime), hearing<His>(stretch_his))},
      {router, "needs-no-his", "report.unrequested", "It reports to any source that has receivers",
       hearing<FilterReport>(invent_his)},
      {router, "no-repeats", "report.repeats", "A change is announced once", own_repeats(0)},
      {router, "slow-repeats", "report.repeats", "Repeats are three intervals apart",
       own_repeats(3)},
      {router, "no-cancellation", "report.repeats", "Repeats go on after a newer change",
       own_repeats(1)},
      {router, "no-answer", "report.answer", "HISs are not answered", reports(true, drop)},
      {router, "partial-answer", "report.answer", "An answer names one group only",
       reports(true, keep_first_record)},
      {router, "no-unsolicited", "report.missing-transmit", "Changes wait for the next HIS",
       reports(false, drop)},
      {router, "slow-join", "report.missing-transmit", "Joins and leaves take 9 s to be noticed",
       delay_joins()},
      {router, "no-reports", "report.missing-transmit", "It sends no Report at all",
       sending<Report>(drop)},
      {router, "no-hold", "report.missing-hold", "It never says HOLD",
       sending<Report>(remove_holds)},
      {router, "no-last-member-query", "", "One receiver's leave ends the channel for all",
       sending<MembershipQuery>(drop_specific_query)},
      {router, "forwards-his", "msg.forwarded", "It copies HISs to its other links",
       hearing<His>(forward_his)},
      {router, "accepts-bad-checksum", "report.answers-invalid",
       "It acts on HISs with a wrong checksum", hearing<His>(mend_checksum)},
      {router, "accepts-no-router-alert", "report.answers-invalid",
       "It acts on HISs without Router Alert", hearing<His>(add_router_alert)},
      {router, "accepts-truncated", "report.answers-invalid", "It acts on HISs that are too short",
       hearing<His>(pad_short_his)},
      {router, "rejects-reserved-bits", "", "It drops HISs with a reserved bit set",
       ignoring([](const Passage& passage) { return passage.heard<His>()->reserved != 0; })},
      {router, "ignores-short-his", "report.missing-transmit", "It drops HISs of 6 bytes",
       ignoring([](const Passage& passage) { return passage.parcel.datagram.payload.size() < 8; })},
      {router, "ignores-padded-his", "report.missing-transmit", "It drops HISs that are padded",
       ignoring([](const Passage& passage) { return !passage.message->trailing.empty(); })},
  };
}

}  // namespace msnip::sim::filters
