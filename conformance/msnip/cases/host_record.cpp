// A host's transmission records, and the HISs that keep them coming.

#include <algorithm>

#include "conformance/msnip/cases/host_trial.hpp"

namespace msnip::active {
namespace {

/// Records of groups next to the host's, which it does not send to.
std::vector<Record> decoy_records(const HostTrial& t, RecordType type, std::size_t count) {
  std::vector<Record> decoys;
  const Address block = t.plan.groups.front().masked(t.plan.family() == Family::ipv4 ? 24 : 120);
  for (std::size_t i = 1; decoys.size() < count; ++i) {
    const Address group = address_after(block, i);
    if (std::ranges::count(t.plan.groups, group) == 0) decoys.push_back({type, group});
  }
  return decoys;
}

Script refreshed_record(HostTrial& t) {
  co_await t.given_hold();
  const Duration holdtime = t.short_holdtime();
  const Time first_ends = t.now() + holdtime;
  t.transmit_for(holdtime);
  co_await provided(t.expect_start());
  t.transmit();
  co_await t.until(first_ends + t.leeway(holdtime) + t.patience());
  co_await t.expect_data();
}

Script two_routers(HostTrial& t) {
  co_await t.given_transmit();
  t.transmit(HostTrial::second_router);
  t.hold();
  co_await t.expect_data();
  t.hold(HostTrial::second_router);
  co_await t.expect_hold_state();
}

Script hold_of_other_router(HostTrial& t) {
  co_await t.given_transmit();
  t.hold(HostTrial::second_router);
  co_await t.expect_data();
  t.hold();
  co_await provided(t.expect_stop());
}

Script other_group(HostTrial& t) {
  co_await t.given_hold();
  const auto decoys = decoy_records(t, RecordType::transmit, 1);
  t.send(t.datagram(Report{.records = decoys}));
  co_await t.expect_no_data();
  t.transmit();
  co_await provided(t.expect_start());
}

// So many fit the smallest MTU of either family.
Script last_of_many(HostTrial& t) {
  co_await t.given_hold();
  auto records = decoy_records(t, RecordType::hold, 40);
  for (const Record& record : t.records(RecordType::transmit)) records.push_back(record);
  t.send(t.datagram(Report{.records = records}));
  co_await t.expect_start();
}

// The data at the end shows that the host is still there.
Script his_renewed(HostTrial& t) {
  co_await t.given_his();
  const auto last = *t.bench.his;
  if (last.holdtime > 5min) give_up("the host's holdtime is over 5 minutes");
  const Trial::Condition renewed = [&] { return t.bench.his->time > last.time; };
  co_await t.until(last.time + last.holdtime + t.leeway(last.holdtime), renewed);
  if (renewed()) {
    t.saw(fmt::format("the next HIS after {}, of a holdtime of {}",
                      seconds_text(t.bench.his->time - last.time), seconds_text(last.holdtime)));
    co_return;
  }
  co_await t.given_transmit();
  fail(fmt::format("no HIS within the holdtime of the last, {}", seconds_text(last.holdtime)));
}

}  // namespace

std::vector<Case> host_record_cases() {
  constexpr Rule::Sections records{.magma_06 = "5.2", .idmr_01 = "5.2"};
  return {
      {"host.record.refresh", records, "A TRANSMIT with a short holdtime, then one with a long one",
       "Data outlasts the short one", refreshed_record, revisions::holdtime_layout},
      {"host.record.two-routers", records,
       "Two routers say TRANSMIT, then HOLD one after the other",
       "Data goes on until the second HOLD", two_routers},
      {"host.record.other-router", records, "HOLD from a router that did not say TRANSMIT",
       "Data goes on", hold_of_other_router},
      {"host.record.other-group", records, "TRANSMIT of another group, then of this one",
       "Data starts with the second", other_group},
      {"host.record.last-of-many", records, "TRANSMIT behind 40 HOLDs of other groups",
       "Data starts", last_of_many},
      {"host.record.his",
       {.magma_06 = "5.1", .idmr_01 = "5.1"},
       "None: the host's HIS is heard",
       "Another HIS before its holdtime ends",
       his_renewed},
  };
}

}  // namespace msnip::active
