// The suites for members and queriers, against the reference machines.

#include <set>

#include "tests/active/lab.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::active {
namespace {

using Version = MembershipVersion;

Lab membership_lab(Role role, Family family, Version version = Version::igmpv3) {
  Lab lab(role, Revision::magma_06, family);
  lab.version = version;
  return lab;
}

/// A member that wants one source of its group.
Lab selective_member(Family family) {
  Lab lab = membership_lab(Role::member, family);
  lab.source = ip(family == Family::ipv4 ? "198.51.100.1" : "2001:db8:77::1");
  return lab;
}

std::vector<Lab> every_kind_of(Role role) {
  std::vector<Lab> labs;
  for (const Family family : {Family::ipv4, Family::ipv6}) {
    labs.push_back(membership_lab(role, family));
    labs.push_back(membership_lab(role, family, Version::igmpv2));
    if (role == Role::member) labs.push_back(selective_member(family));
  }
  if (role == Role::member) labs.push_back(membership_lab(role, Family::ipv4, Version::igmpv1));
  return labs;
}

/// A case, the fault that it catches, and a device that it applies to.
struct Caught {
  std::string_view id;
  std::string fault;
  Family family = Family::ipv4;
  Version version = Version::igmpv3;
};

void check_catches(const Lab& correct, const std::vector<Caught>& catches) {
  std::set<std::string_view> untried;
  for (const Case& test : correct.plan.suite->cases) untried.insert(test.id);
  for (const auto& [id, fault, family, version] : catches) {
    Lab lab = id.ends_with("wanted-source") ? selective_member(family)
                                            : membership_lab(correct.role, family, version);
    lab.plan.patterns = {std::string(id)};
    lab.plan.slow = true;
    lab.named_faults = {fault};
    const Lab::Run run = lab.run();
    INFO(id << " with " << fault << ": " << run.cases.at(0).observed);
    CHECK(run.cases.at(0).outcome == Outcome::fail);
    untried.erase(id);
  }
  CHECK(untried.empty());
}

}  // namespace

TEST_CASE("correct members and queriers of every version pass every case") {
  const Role role = GENERATE(Role::member, Role::querier);
  std::set<std::string_view> passed;
  for (Lab& lab : every_kind_of(role)) {
    lab.plan.slow = true;
    const Lab::Run run = lab.run();
    INFO(lab.plan.suite->name << " of " << name(lab.version, lab.plan.family()));
    CHECK_THAT(run.list(Outcome::fail), Catch::Matchers::Equals(""));
    CHECK_THAT(run.list(Outcome::inconclusive), Catch::Matchers::Equals(""));
    CHECK_THAT(run.accusations(), Catch::Matchers::Equals(""));
    for (const CaseResult& each : run.cases) {
      if (each.outcome == Outcome::pass) passed.insert(each.test.id);
    }
  }
  CHECK(passed.size() == suite_for(role).cases.size());
}

TEST_CASE("a default run of a membership suite takes under 3 minutes") {
  for (Lab& lab : every_kind_of(GENERATE(Role::member, Role::querier))) {
    lab.has_command = false;
    const Lab::Run run = lab.run();
    INFO(lab.plan.suite->name << " of " << name(lab.version, lab.plan.family()) << ": "
                              << run.took / 1s << " s");
    CHECK(run.took < 3min);
    CHECK_THAT(run.list(Outcome::fail), Catch::Matchers::Equals(""));
    CHECK(run.passive.verdict == Verdict::pass);
  }
}

TEST_CASE("lost packets fail no case of a correct member or querier") {
  Lab lab = membership_lab(GENERATE(Role::member, Role::querier), Family::ipv4,
                           GENERATE(Version::igmpv2, Version::igmpv3));
  lab.link = {.jitter = 20ms, .loss = 0.02};
  for (lab.seed = 1; lab.seed <= 5; ++lab.seed) {
    const Lab::Run run = lab.run();
    INFO("seed " << lab.seed);
    CHECK_THAT(run.list(Outcome::fail), Catch::Matchers::Equals(""));
    CHECK(!run.account.death);
  }
}

TEST_CASE("each case for members fails for a named fault") {
  constexpr Family ipv6 = Family::ipv6;
  check_catches(membership_lab(Role::member, Family::ipv4),
                {{"member.query.general", "late-answers"},
                 {"member.query.group", "ignores-group-queries"},
                 {"member.query.other-group", "ignores-group"},
                 {"member.query.source", "ignores-sources"},
                 {"member.query.unwanted-source", "ignores-sources"},
                 {"member.query.merged-sources", "ignores-source-queries"},
                 {"member.query.s-flag", "obeys-s-flag"},
                 {"member.query.newer", "ignores-newer-queries", ipv6, Version::mldv1},
                 {"member.query.all-systems", "reports-all-systems"},
                 {"member.query.no-suppression", "suppressed-by-records"},
                 {"member.time.spread", "instant-answers"},
                 {"member.time.shortened", "keeps-running-timer"},
                 {"member.time.zero", "ignores-zero-response"},
                 {"member.time.least-floating", "late-answers"},
                 {"member.time.largest-floating", "plain-response-code"},
                 {"member.accept.unspecified", "rejects-unspecified"},
                 {"member.accept.unicast", "rejects-unicast"},
                 {"member.accept.long", "rejects-trailing-bytes"},
                 {"member.accept.reserved", "rejects-reserved-bits"},
                 {"member.ignore.checksum", "accepts-bad-checksum"},
                 {"member.ignore.short", "accepts-truncated"},
                 {"member.ignore.odd-length", "accepts-odd-length"},
                 {"member.ignore.global-source", "accepts-wrong-source", ipv6},
                 {"member.ignore.unspecified", "accepts-wrong-source", ipv6},
                 {"member.ignore.hop-limit", "accepts-hop-limit", ipv6},
                 {"member.ignore.router-alert", "accepts-no-router-alert", ipv6},
                 {"member.change.leave", "silent-changes"},
                 {"member.change.join", "silent-changes"},
                 {"member.change.repeats", "no-repeats"},
                 {"member.change.gone", "answers-after-leave"},
                 {"member.older.fall-back", "ignores-older-querier"},
                 {"member.older.stays", "forgets-older-querier"},
                 {"member.older.suppression", "no-suppression"},
                 {"member.older.invalid-report", "accepts-bad-checksum"},
                 {"member.older.leave", "silent-changes"},
                 {"member.older.return", "forgets-older-querier"},
                 {"member.older.igmpv1", "ignores-igmpv1-querier"},
                 {"member.older.igmpv1-leave", "leaves-under-igmpv1"}});
}

TEST_CASE("each case for queriers fails for a named fault") {
  constexpr Family ipv6 = Family::ipv6;
  check_catches(membership_lab(Role::querier, Family::ipv4),
                {{"querier.leave.group", "ignores-to-include"},
                 {"querier.leave.destination", "wrong-destination"},
                 {"querier.leave.source", "wrong-source", ipv6},
                 {"querier.leave.repeats", "queries-at-once"},
                 {"querier.leave.answered", "ignores-answers"},
                 {"querier.leave.unanswered", "asks-for-any-leave"},
                 {"querier.leave.stranger", "asks-for-any-leave"},
                 {"querier.include.block", "ignores-blocks"},
                 {"querier.include.to-include", "wrong-sources"},
                 {"querier.include.to-exclude", "wrong-sources"},
                 {"querier.include.answered", "ignores-answers"},
                 {"querier.exclude.block", "ignores-blocks"},
                 {"querier.exclude.to-exclude", "wrong-sources"},
                 {"querier.exclude.to-include", "wrong-sources"},
                 {"querier.older.leave", "ignores-older-reports"},
                 {"querier.older.block", "forgets-older-members"},
                 {"querier.older.to-exclude", "forgets-older-members"},
                 {"querier.older.igmpv1", "forgets-older-members"},
                 {"querier.accept.records", "first-record-only"},
                 {"querier.accept.unknown-record", "rejects-odd-records"},
                 {"querier.accept.auxiliary", "rejects-odd-records"},
                 {"querier.accept.long", "rejects-trailing-bytes"},
                 {"querier.accept.reserved", "rejects-reserved-bits"},
                 {"querier.accept.unspecified", "rejects-unspecified"},
                 {"querier.ignore.checksum", "accepts-bad-checksum"},
                 {"querier.ignore.join-checksum", "accepts-bad-checksum"},
                 {"querier.ignore.short", "accepts-truncated"},
                 {"querier.ignore.global-source", "accepts-wrong-source", ipv6},
                 {"querier.ignore.hop-limit", "accepts-hop-limit", ipv6},
                 {"querier.ignore.router-alert", "accepts-no-router-alert", ipv6},
                 {"querier.time.interval", "wrong-interval"},
                 {"querier.time.membership", "wrong-interval"},
                 {"querier.election.higher", "yields-to-all"},
                 {"querier.election.invalid", "accepts-bad-checksum"},
                 {"querier.election.lower", "ignores-election"},
                 {"querier.election.take-over", "early-takeover"},
                 {"querier.election.timers", "ignores-stated-timers"}});
}

TEST_CASE("a member is not accused of answering another querier") {
  Lab lab = membership_lab(Role::member, Family::ipv4);
  lab.plan.patterns = {"member.ignore.checksum"};
  // The other querier speaks whenever the tester's invalid Query comes, and both ends hear it.
  lab.filter = [](sim::Passage& passage) {
    if (!passage.message || passage.message->intact()) return;
    for (const auto direction : {sim::Direction::in, sim::Direction::out}) {
      passage.add(direction, MembershipQuery{.max_response_code = 10}, ip("192.0.2.1"));
    }
  };
  CHECK_THAT(lab.run().list(Outcome::inconclusive), contains("192.0.2.1 may be the cause"));
}

TEST_CASE("an absent or dead member or querier is neither passed nor failed") {
  Lab lab = membership_lab(GENERATE(Role::member, Role::querier), Family::ipv4);
  SECTION("absent") {
    lab.device_runs = false;
    const Lab::Run run = lab.run();
    CHECK_THAT(run.list(Outcome::pass) + run.list(Outcome::fail), Catch::Matchers::Equals(""));
    CHECK(run.passive.verdict == Verdict::nothing_to_judge);
    CHECK_THAT(run.account.advice.at(0), contains("check the cable"));
  }
  SECTION("dead after a while") {
    lab.filter = [](sim::Passage& passage) { passage.dropped = passage.now > Time(4s); };
    const Lab::Run run = lab.run();
    CHECK_THAT(run.list(Outcome::fail), Catch::Matchers::Equals(""));
    CHECK(run.passive.verdict == Verdict::incomplete);
  }
}

}  // namespace msnip::active
