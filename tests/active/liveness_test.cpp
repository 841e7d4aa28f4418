// A device that dies, and one that the suite cannot reach.

#include <algorithm>
#include <map>

#include "replay/sim/faults/filters.hpp"
#include "tests/active/lab.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::active {
namespace {

using sim::Filter;
using sim::Passage;

Filter all_of(std::vector<Filter> filters) {
  return [filters = std::move(filters)](Passage& passage) {
    for (const Filter& each : filters) {
      if (!passage.dropped) each(passage);
    }
  };
}

template <class T>
void ignores(Passage& passage) {
  passage.dropped = passage.heard<T>() != nullptr;
}

void ignores_receivers_of_source_link(Passage& passage) {
  passage.dropped = passage.heard<FilterReport>() != nullptr && passage.parcel.port == 0;
}

void ignores_allow(Passage& passage) {
  const auto* report = passage.heard<FilterReport>();
  passage.dropped = report != nullptr && report->records.begin()->type == FilterType::allow;
}

/// MRD6 passes over an HIS unless it makes the record last at least a second longer.
Filter ignores_early_refresh() {
  return [ends = std::map<Address, Time>()](Passage& passage) mutable {
    const auto* his = passage.heard<His>();
    if (his == nullptr || passage.parcel.datagram.payload.size() < 8) return;
    const Time end = passage.now + std::chrono::seconds(his->holdtime);
    Time& known = ends[passage.parcel.datagram.source];
    passage.dropped = end < known + 1s;
    if (!passage.dropped) known = end;
  };
}

Filter dies_of_long_report() {
  return [dead = false](Passage& passage) mutable {
    const auto* report = passage.sent<Report>();
    dead = dead || (report != nullptr && passage.answering && report->records.size() > 60);
    passage.dropped = dead;
  };
}

/// The run must end soon, with one piece of advice and no case judged.
std::string advice_of(const Lab& lab) {
  const auto run = lab.run();
  CHECK(run.took < 20s);
  CHECK_FALSE(run.account.shown);
  CHECK(run.passive.verdict != Verdict::pass);
  CHECK(run.list(Outcome::pass).empty());
  CHECK(run.list(Outcome::fail).empty());
  REQUIRE(run.account.advice.size() == 1);
  return run.account.advice.front();
}

TEST_CASE("A device that dies fails no ordinary case, and leaves the run incomplete") {
  Lab lab(GENERATE(Role::router, Role::host));
  const Time death(GENERATE(5s, 9s, 12s, 17s, 21s));
  lab.plan.skipped = {"*.many-groups"};
  lab.filter = [death](Passage& passage) { passage.dropped = passage.now > death; };
  const auto run = lab.run();
  CAPTURE(lab.role, death.time_since_epoch().count());
  CHECK(run.list(Outcome::fail).empty());
  CHECK(run.accusations().empty());
  CHECK(run.passive.verdict == Verdict::incomplete);
  CHECK_THAT(run.account.death.value_or(""), contains("stopped answering") && contains("stimuli"));
}

TEST_CASE("The stimulus that killed a device is named") {
  Lab lab(Role::router);
  lab.filter = [dead = false](Passage& passage) mutable {
    dead = dead || (passage.heard<His>() != nullptr && passage.heard<His>()->reserved != 0);
    passage.dropped = dead;
  };
  CHECK_THAT(lab.run().account.death.value_or(""), contains("(router.format.reserved)"));
}

TEST_CASE("A failure from before the death stands") {
  Lab lab(Role::host);
  lab.named_faults = {"ignores-range"};
  lab.filter = [](Passage& passage) { passage.dropped = passage.now > Time(30s); };
  const auto run = lab.run();
  CHECK(run.account.death);
  CHECK_THAT(run.list(Outcome::fail), Catch::Matchers::StartsWith("host.table.start-manage"));
}

TEST_CASE("A router that dies under stress fails that case, after all the others have passed") {
  Lab lab(Role::router, Revision::magma_06, Family::ipv6);
  lab.filter = dies_of_long_report();
  const auto run = lab.run();
  CHECK_THAT(
      run.list(Outcome::fail),
      Catch::Matchers::StartsWith("router.report.many-groups: the device stopped answering"));
  CHECK(run.list(Outcome::inconclusive).empty());
  lab.plan.skipped = {"*.many-*"};
  CHECK(lab.run().passive.verdict == Verdict::pass);
}

TEST_CASE("A host that sends HISs but never stops has shown nothing") {
  Lab lab(Role::host, Revision::magma_06, Family::ipv6);
  lab.plan.patterns = {"host.record.his", "host.table.hold"};
  lab.filter = ignores<NdAdvertisement>;
  const auto run = lab.run();
  CHECK_THAT(run.list(Outcome::pass), contains("host.record.his"));
  CHECK(run.passive.verdict == Verdict::nothing_to_judge);
  CHECK_THAT(run.passive.hints.at(0), contains("never stopped"));
}

TEST_CASE("The probe tells why a router cannot be reached") {
  const Family family = GENERATE(Family::ipv4, Family::ipv6);
  Lab lab(Role::router, Revision::magma_06, family);
  SECTION("no querier") {
    lab.device_runs = false;
    CHECK_THAT(advice_of(lab), contains("no querier"));
  }
  SECTION("an older querier") {
    lab.filter = all_of({ignores<FilterReport>, [](Passage& passage) {
                           const auto* query = passage.sent<MembershipQuery>();
                           if (query == nullptr) return;
                           passage.rewrite(MembershipQuery{10, query->group, false});
                         }});
    CHECK_THAT(advice_of(lab), contains("is older than"));
  }
  SECTION("joins that have no effect") {
    lab.filter = ignores_receivers_of_source_link;
    CHECK_THAT(advice_of(lab), contains("no effect") && contains("--receiver-interface"));
  }
  SECTION("another type of Report") {
    lab.plan.settings.code_points.igmp_report = lab.plan.settings.code_points.icmpv6_report = 0x7b;
    CHECK_THAT(advice_of(lab),
               contains(family == Family::ipv4 ? "--igmp-report 37" : "--icmpv6-report 203"));
  }
  SECTION("another type of HIS") {
    lab.add_receiver_link();
    lab.plan.settings.code_points.igmp_his = lab.plan.settings.code_points.icmpv6_his = 0x7b;
    CHECK_THAT(advice_of(lab), contains("other code points") && !contains("no effect"));
  }
}

TEST_CASE("A router with the habits of MRD6 is tested from a second link") {
  Lab lab(Role::router, Revision::magma_06, GENERATE(Family::ipv4, Family::ipv6));
  lab.add_receiver_link();
  lab.named_faults = {"ignores-short-his", "no-operation-option"};
  lab.filter = all_of({ignores_receivers_of_source_link, ignores_allow});
  const auto run = lab.run();
  CHECK(run.list(Outcome::fail) ==
        "router.range.operation-option: an Advertisement without the Operation option, so hosts "
        "will flood\n");
  CHECK(std::ranges::count(run.cases, Outcome::inconclusive, &CaseResult::outcome) == 1);
  REQUIRE(run.account.advice.size() == 2);
  CHECK_THAT(run.account.advice[0], contains("current-state record"));
  CHECK_THAT(run.account.advice[1], contains("6 bytes was lost"));
}

TEST_CASE("A router that passes over an early HIS fails one case, and is not taken for dead") {
  Lab lab(Role::router, Revision::magma_06, Family::ipv6);
  lab.add_receiver_link();
  lab.named_faults = {"ignores-short-his"};
  lab.filter = all_of({ignores_receivers_of_source_link, ignores_allow, ignores_early_refresh()});
  const auto run = lab.run();
  CHECK(!run.account.death);
  CHECK_THAT(run.list(Outcome::fail), Catch::Matchers::StartsWith("router.table.shorter-holdtime"));
  CHECK(std::ranges::count(run.cases, Outcome::fail, &CaseResult::outcome) == 1);
}

TEST_CASE("Slow cases run when they are asked for, and cases run in the order of their kinds") {
  Suite suite = suite_for(Role::router);
  suite.cases.erase(suite.cases.begin() + 4, suite.cases.end());
  suite.cases[0].kind = Case::Kind::last;
  suite.cases[1].kind = Case::Kind::stress;
  suite.cases[2].slow = true;
  Plan plan{.suite = &suite};
  REQUIRE(plan.selected().size() == 3);
  plan.slow = true;
  const auto cases = plan.selected();
  REQUIRE(cases.size() == 4);
  CHECK(cases[0].id == suite.cases[2].id);
  CHECK(cases[2].id == suite.cases[1].id);
  CHECK(cases[3].id == suite.cases[0].id);
}

}  // namespace
}  // namespace msnip::active
