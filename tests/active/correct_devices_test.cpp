// No correct device is accused, and no silent one passes.

#include <algorithm>
#include <set>

#include "replay/sim/faults/filters.hpp"
#include "tests/active/lab.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::active {
namespace {

constexpr std::string_view no_lines;

void check_all_pass(const Lab::Run& run) {
  CHECK(run.list(Outcome::fail) == no_lines);
  CHECK(run.list(Outcome::inconclusive) == no_lines);
  CHECK_FALSE(run.list(Outcome::pass).empty());
}

Outcome outcome_of(const Lab::Run& run, std::string_view id) {
  const auto found =
      std::ranges::find(run.cases, id, [](const auto& each) { return each.test.id; });
  REQUIRE(found != run.cases.end());
  return found->outcome;
}

RuleVerdict verdict_of(const Lab::Run& run, std::string_view rule) {
  const auto found = std::ranges::find(run.passive.rules, find_rule(rule), &RuleResult::rule);
  REQUIRE(found != run.passive.rules.end());
  return found->verdict;
}

TEST_CASE("The reference machines pass every case, in every revision and family") {
  const Role role = GENERATE(Role::router, Role::host);
  for (const Revision revision : revisions::msnip.list()) {
    for (const Family family : {Family::ipv4, Family::ipv6}) {
      if (family == Family::ipv6 && revisions::genid_layout.overlaps(revision)) continue;
      CAPTURE(role, name(revision), family);
      Lab lab(role, revision, family);
      lab.plan.settings.strict = true;
      lab.plan.settings.robustness = lab.timers.robustness;
      lab.plan.report_interval = lab.timers.report_interval;
      const auto run = lab.run();
      check_all_pass(run);
      CHECK(run.accusations() == no_lines);
      CHECK(run.passive.verdict == Verdict::pass);
      CHECK(run.account.advice.empty());
      CHECK(run.passive.uncovered.empty());
      if (role == Role::router) CHECK(run.took < 2min);
    }
  }
}

TEST_CASE("Other timers than the defaults pass, and so does a slow link") {
  Lab lab(GENERATE(Role::router, Role::host), GENERATE(Revision::idmr_01, Revision::magma_06));
  lab.timers = {.robustness = 4, .his_interval = 10s, .report_interval = 2s};
  lab.link = {.delay = 200ms, .jitter = 50ms};
  check_all_pass(lab.run());
}

TEST_CASE("A lost packet fails no case") {
  Lab lab(GENERATE(Role::router, Role::host));
  const int victim = GENERATE(range(1, 12));
  lab.filter = [count = 0, victim](sim::Passage& passage) mutable {
    const bool report = passage.message && passage.message->as<Report>() != nullptr;
    passage.dropped = report && ++count == 7 * victim;
  };
  CHECK(lab.run().list(Outcome::fail) == no_lines);
}

TEST_CASE("A robustness of 1 is judged only if the user gives it") {
  Lab lab(Role::router);
  lab.timers.robustness = 1;
  const auto unknown = lab.run();
  CHECK(unknown.list(Outcome::fail) == no_lines);
  CHECK(outcome_of(unknown, "router.report.transmit-repeats") == Outcome::inconclusive);
  lab.plan.settings.robustness = 1;
  CHECK(outcome_of(lab.run(), "router.report.transmit-repeats") == Outcome::pass);
}

TEST_CASE("A switch that drops messages under 8 bytes brings no accusation") {
  Lab lab(Role::router);
  lab.filter = sim::filters::hearing<Solicitation>(
      [](sim::Passage& passage) { passage.dropped = passage.parcel.datagram.payload.size() < 8; });
  lab.named_faults = {"ignores-short-his"};
  const auto run = lab.run();
  CHECK(run.accusations() == no_lines);
  CHECK(outcome_of(run, "router.range.operation-option") == Outcome::pass);
  CHECK(run.list(Outcome::fail) == no_lines);
  CHECK(outcome_of(run, "router.format.six-bytes") == Outcome::inconclusive);
  CHECK(outcome_of(run, "router.table.first-his") == Outcome::pass);
}

TEST_CASE("A silent device passes nothing and fails nothing") {
  Lab lab(GENERATE(Role::router, Role::host));
  lab.device_runs = false;
  const auto run = lab.run();
  CHECK(run.list(Outcome::pass) == no_lines);
  CHECK(run.list(Outcome::fail) == no_lines);
  CHECK(verdict_of(run, "msg.checksum") == RuleVerdict::not_exercised);
}

TEST_CASE("A host that floods and speaks no MSNIP passes nothing and fails nothing") {
  Lab lab(Role::host);
  lab.filter = [](sim::Passage& passage) { passage.dropped = passage.message.has_value(); };
  const auto run = lab.run();
  CHECK(run.list(Outcome::pass) == no_lines);
  CHECK(run.list(Outcome::fail) == no_lines);
}

TEST_CASE("A host is not judged beside another router") {
  Lab lab(Role::host);
  lab.filter = sim::filters::sending<His>([](sim::Passage& passage) {
    passage.add(sim::Direction::out, Advertisement{.interval = 20}, ip("192.0.2.77"));
  });
  const auto run = lab.run();
  CHECK(run.list(Outcome::pass) == no_lines);
  CHECK(run.account.advice.at(0).find("192.0.2.77") != std::string::npos);
}

TEST_CASE("The passive rules judge the device, and not the tester") {
  Lab lab(Role::router);
  lab.plan.patterns = {"router.format.*"};
  CHECK(verdict_of(lab.run(), "msg.reserved") == RuleVerdict::pass);
  lab.named_faults = {"reserved-bits"};
  const auto run = lab.run();
  CHECK(verdict_of(run, "msg.reserved") == RuleVerdict::fail);
  CHECK(run.passive.verdict == Verdict::fail);
  for (const Finding& finding : run.passive.findings) CHECK(finding.subject == ip("192.0.2.1"));
}

TEST_CASE("Faults in the other IP family are not the device's") {
  Lab lab(Role::router);
  lab.plan.patterns = {"router.table.join"};
  lab.filter = sim::filters::sending<Report>([](sim::Passage& passage) {
    passage.add(sim::Direction::out, His{.reserved = 1, .holdtime = 121}, ip("fe80::7"));
  });
  CHECK(lab.run().accusations() == no_lines);
}

TEST_CASE("Cases of other revisions and families are reported as such") {
  Lab lab(Role::host, Revision::magma_03, Family::ipv6);
  lab.plan.patterns = {"host.format.router-alert", "*.expiry"};
  CHECK(lab.run().list(Outcome::not_applicable) ==
        "host.range.expiry: only for IPv4\n"
        "host.format.router-alert: only for magma-04 to magma-06\n");
}

TEST_CASE("A plan that cannot work is refused") {
  Plan plan = Lab(Role::host, Revision::magma_06, Family::ipv6).plan;
  SECTION("no group") { plan.groups.clear(); }
  SECTION("a group that IPv6 never manages") { plan.groups = {ip("ff05::9")}; }
  SECTION("a group of the other family") { plan.groups = {ip("232.1.1.1")}; }
  SECTION("a revision without IPv6") { plan.revision = Revision::idmr_01; }
  SECTION("a borrowed device") { plan.device = plan.neighbor(1); }
  CHECK_THROWS_AS(Tester(plan), std::invalid_argument);
}

TEST_CASE("Case IDs are unique, and a router's addresses fit the default block") {
  std::set<std::string_view> ids;
  for (const Suite& suite : suites()) {
    for (const Case& test : suite.cases) CHECK(ids.insert(test.id).second);
  }
  for (const Revision revision : revisions::msnip.list()) {
    CHECK(Lab(Role::router, revision).plan.borrowed().back() < ip("192.0.2.254"));
  }
}

}  // namespace
}  // namespace msnip::active
