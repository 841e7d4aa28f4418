// Every case fails for some fault.

#include <set>

#include "replay/sim/faults/filters.hpp"
#include "src/model/offer.hpp"
#include "tests/active/lab.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::active {
namespace {

using sim::Direction;
using sim::Filter;
using sim::Passage;
using sim::filters::hearing;

void add_record(Passage& passage, const Address& host, const Record& record) {
  passage.add(Direction::out, Report{.holdtime = 61, .records = std::span(&record, 1)},
              ip("192.0.2.1"), host);
}

Filter answers_with_old_groups() {
  return [named = std::map<Address, Address>()](Passage& passage) mutable {
    const Outgoing& datagram = passage.parcel.datagram;
    if (const auto* report = passage.sent<Report>()) {
      named[datagram.destination] = report->records.begin()->group;
    } else if (passage.heard<His>() != nullptr && named.contains(datagram.source)) {
      add_record(passage, datagram.source, {RecordType::transmit, named[datagram.source]});
    }
  };
}

void holds_without_his(Passage& passage) {
  for (const FilterRecord& record : passage.heard<FilterReport>()->records) {
    if (record.type != FilterType::block) continue;
    add_record(passage, *record.sources.begin(), {RecordType::hold, record.group});
  }
}

Filter late_repeats() {
  return sim::filters::sending<Report>([told = std::set<Address>()](Passage& passage) mutable {
    if (!told.insert(passage.parcel.datagram.destination).second) passage.parcel.delay = 1150ms;
  });
}

Filter first_his_only() {
  return hearing<His>([heard = std::set<Address>()](Passage& passage) mutable {
    passage.dropped = !heard.insert(passage.parcel.datagram.source).second;
  });
}

/// Announces every join to the host that solicited last, whatever its source and group.
Filter announces_any_join() {
  return [host = std::optional<Address>()](Passage& passage) mutable {
    if (passage.heard<His>() != nullptr) host = passage.parcel.datagram.source;
    const auto* report = passage.heard<FilterReport>();
    if (report == nullptr || !host) return;
    for (const FilterRecord& record : report->records) {
      add_record(passage, *host, {RecordType::transmit, record.group});
    }
  };
}

/// Lets Reports rule the data whatever the range. A new range lets it flow, or else stops it.
Filter obeys_reports_always(bool new_range_starts) {
  return [new_range_starts, until = Time::max(),
          range = std::optional<GroupRange>()](Passage& passage) mutable {
    if (!passage.message) {
      passage.dropped = passage.now > until;
    } else if (const auto* report = passage.heard<Report>()) {
      const bool transmit = report->records.begin()->type == RecordType::transmit;
      until = passage.now + std::chrono::seconds(transmit ? *report->holdtime : 0);
    } else if (const auto offer = offer_in(*passage.message, passage.family())) {
      if (std::exchange(range, offer->range) == offer->range) return;
      until = new_range_starts ? Time::max() : passage.now;
    }
  };
}

Filter never_refreshes() {
  return hearing<Report>([last = RecordType::hold](Passage& passage) mutable {
    const RecordType type = passage.heard<Report>()->records.begin()->type;
    passage.dropped = std::exchange(last, type) == type && type == RecordType::transmit;
  });
}

void takes_any_group_for_its_own(Passage& passage) {
  passage.edit_records([](std::vector<Record>& records) {
    records.push_back({records.front().type, ip("232.1.1.1")});
  });
}

struct Mutant {
  std::string id;                           ///< the case that must fail
  std::variant<std::string, Filter> fault;  ///< a name from the fault table, or a filter
  Revision revision = Revision::magma_06;
};

std::vector<Mutant> router_mutants() {
  return {
      {"router.table.first-his", "no-answer"},
      {"router.table.later-his", "partial-answer"},
      {"router.table.his-after-leave", answers_with_old_groups()},
      {"router.table.join", "no-unsolicited"},
      {"router.table.leave", "no-hold"},
      {"router.table.join-untracked", "needs-no-his"},
      {"router.table.leave-untracked", hearing<FilterReport>(holds_without_his)},
      {"router.table.timeout", "never-expires"},
      {"router.table.longer-holdtime", first_his_only()},
      {"router.table.shorter-holdtime", first_his_only()},
      {"router.report.transmit-repeats", "no-repeats"},
      {"router.report.transmit-repeats", late_repeats()},
      {"router.report.transmit-repeats", late_repeats(), Revision::idmr_01},
      {"router.report.hold-repeats", "no-repeats"},
      {"router.report.cancel", "no-cancellation"},
      {"router.report.holdtime", "short-holdtime"},
      {"router.report.countdown", "constant-holdtime"},
      {"router.report.many-groups", "no-splitting"},
      {"router.report.other-source", announces_any_join()},
      {"router.report.second-receiver", "no-last-member-query"},
      {"router.format.checksum", "accepts-bad-checksum"},
      {"router.format.router-alert", "accepts-no-router-alert"},
      {"router.format.truncated", "accepts-truncated"},
      {"router.format.reserved", "rejects-reserved-bits"},
      {"router.format.six-bytes", "short-holdtime"},
      {"router.format.eight-bytes", "ignores-padded-his"},
      {"router.range.operation-option", "no-operation-option"},
      {"router.range.unmanaged", announces_any_join()},
      {"router.range.new-host", "map-not-triggered", Revision::idmr_01},
      {"router.range.new-genid", "map-not-triggered", Revision::idmr_00},
  };
}

std::vector<Mutant> host_mutants() {
  return {
      {"host.table.start-manage", "ignores-range"},
      {"host.table.transmit", "ignores-reports"},
      {"host.table.hold", "ignores-hold"},
      {"host.table.hold-again", "ignores-reports"},
      {"host.table.transmit-again", "ignores-hold"},
      {"host.table.timeout", "never-expires"},
      {"host.table.timeout", "never-expires", Revision::idmr_01},
      {"host.table.hold-unmanaged", obeys_reports_always(true)},
      {"host.table.timeout-unmanaged", obeys_reports_always(true)},
      {"host.table.stop-manage-hold", "holds-unmanaged"},
      {"host.table.stop-manage-transmit", "holds-unmanaged"},
      {"host.table.still-managed", obeys_reports_always(false)},
      {"host.range.no-msnip", "holds-unmanaged"},
      {"host.range.expiry", "range-never-expires"},
      {"host.format.checksum", "accepts-bad-checksum"},
      {"host.format.router-alert", "accepts-no-router-alert"},
      {"host.format.reserved", "rejects-reserved-bits"},
      {"host.record.refresh", never_refreshes()},
      {"host.record.two-routers", "one-record"},
      {"host.record.other-router", "one-record"},
      {"host.record.other-group", hearing<Report>(takes_any_group_for_its_own)},
      {"host.record.last-of-many", "first-record-only"},
      {"host.record.his", "no-periodic-his"},
  };
}

TEST_CASE("Every case fails for a fault") {
  const Role role = GENERATE(Role::router, Role::host);
  std::set<std::string> failed;
  for (const Mutant& mutant : role == Role::router ? router_mutants() : host_mutants()) {
    Lab lab(role, mutant.revision);
    lab.plan.patterns = {mutant.id};
    lab.plan.settings.robustness = lab.timers.robustness;
    lab.plan.report_interval = lab.timers.report_interval;
    if (const auto* name = std::get_if<std::string>(&mutant.fault)) {
      lab.named_faults = {*name};
    } else {
      lab.filter = std::get<Filter>(mutant.fault);
    }
    const CaseResult result = lab.run().cases.at(0);
    CAPTURE(mutant.id, result.observed);
    CHECK(result.outcome == Outcome::fail);
    failed.insert(mutant.id);
  }
  for (const Case& test : suite_for(role).cases) {
    CAPTURE(test.id);
    CHECK(failed.contains(std::string(test.id)));
  }
}

}  // namespace
}  // namespace msnip::active
