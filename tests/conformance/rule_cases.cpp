#include "tests/conformance/rule_cases.hpp"

#include <algorithm>

#include "tests/support/catch.hpp"

namespace msnip::timeline {
namespace {

std::vector<RuleCase>& registered_cases() {
  static std::vector<RuleCase> cases;
  return cases;
}

}  // namespace

RuleCases::RuleCases(std::initializer_list<RuleCase> cases) {
  registered_cases().insert(registered_cases().end(), cases);
}

TEST_CASE("every rule has a capture that it passes and one that it catches") {
  for (const Rule* rule : all_rules()) {
    CAPTURE(rule->id);
    CHECK(std::ranges::count(registered_cases(), rule->id, &RuleCase::rule) > 0);
  }
}

TEST_CASE("rules pass a correct capture, and catch it once it is spoilt") {
  for (const RuleCase& test : registered_cases()) {
    CAPTURE(test.name, test.subject);
    const Rule* rule = find_rule(test.rule());
    REQUIRE(rule != nullptr);

    Timeline timeline = test.correct();
    const Result before = timeline.check();
    CHECK(accusations(before).empty());
    CHECK(std::ranges::count(before.findings, rule, &Finding::rule) == 0);
    CHECK(name(std::ranges::find(before.rules, rule, &RuleResult::rule)->verdict) == "pass");

    test.spoil(timeline);
    const Result after = timeline.check();
    CAPTURE(accusations(before), accusations(after));
    const auto finding = std::ranges::find(after.findings, rule, &Finding::rule);
    CHECKED_IF(finding != after.findings.end()) {
      CHECK(finding->subject == ip(test.subject));
      CHECK(finding->severity == rule->level);
      CHECK(finding->frames.front() > 0);
      CHECK(finding->expected != finding->observed);
    }
    CHECK(std::ranges::count(after.findings, rule, &Finding::rule) == 1);
  }
}

}  // namespace msnip::timeline
