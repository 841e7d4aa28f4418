// What becomes of an occasion that is neither plainly right nor plainly wrong.

#include <algorithm>

#include "tests/conformance/conversations.hpp"
#include "tests/support/catch.hpp"

namespace msnip::timeline {
namespace {

const DeviceVerdict& verdict_on(const Result& result, std::string_view rule,
                                const Address& device) {
  const auto found = std::ranges::find_if(result.devices, [&](const DeviceVerdict& each) {
    return each.rule->id == rule && each.device == device;
  });
  REQUIRE(found != result.devices.end());
  return *found;
}

std::string_view verdict_name(const Result& result, std::string_view rule) {
  return name(std::ranges::find(result.rules, find_rule(rule), &RuleResult::rule)->verdict);
}

const Finding& finding_for(const Result& result, std::string_view rule) {
  const auto found = std::ranges::find(result.findings, find_rule(rule), &Finding::rule);
  REQUIRE(found != result.findings.end());
  return *found;
}

}  // namespace

TEST_CASE("a Report that counts down from a lost HIS is excused, and the rule is not passed") {
  Timeline t = magma();
  t.erase<His>(370s, 372s);
  const Result result = t.check();
  const DeviceVerdict& verdict = verdict_on(result, "report.holdtime", router);
  CHECK(verdict.occasions.met > 0);
  CHECK(verdict.occasions.excused == 1);
  CHECK(verdict_name(result, "report.holdtime") == "inconclusive");
  REQUIRE(result.excuses.size() == 1);
  CHECK(result.excuses[0].device == router);
  CHECK_THAT(result.excuses[0].assumption, contains("the capture missed"));
  CHECK(result.verdict == Verdict::pass);
}

TEST_CASE("an HIS that was not yet due excuses nothing") {
  Timeline t = magma();
  t.at(366s, report(121, {hold(group_2)}));
  CHECK(finding_for(t.check(), "report.holdtime").severity == Severity::error);
}

TEST_CASE("an excuse that takes several coincidences is a warning") {
  // It would be right for a host that solicits every 30 s, if every other HIS were lost.
  Timeline t = magma();
  t.erase(290s, 1h);
  t.erase<Report>(200s, 202s);
  t.at(221s, report(121, {transmit(group_2)}));
  const Result result = t.check();
  CHECK(finding_for(result, "report.holdtime").severity == Severity::warning);
  CHECK_THAT(finding_for(result, "report.holdtime").message, contains("coincidence"));

  t.settings.his_interval = 60s;
  CHECK(finding_for(t.check(), "report.holdtime").severity == Severity::error);
}

TEST_CASE("one host's pass does not hide that another was hardly seen") {
  Timeline t = magma();
  const Address newcomer = ip("192.0.2.11");
  t.at(580s, his(121, {}, newcomer));
  const Result result = t.check();
  CHECK(verdict_on(result, "his.holdtime", host).verdict == RuleVerdict::pass);
  CHECK(verdict_on(result, "his.holdtime", newcomer).occasions.out_of_sight == 1);
  CHECK(verdict_name(result, "his.holdtime") == "inconclusive");
}

TEST_CASE("a router that is not heard again is excused, with how long to capture") {
  Timeline t = magma();
  t.erase(374s, 1h);
  t.erase<Report>(371s);
  t.at(375s, data(group_1));
  const Result result = t.check();
  CHECK(accusations(result).empty());
  REQUIRE(result.excuses.size() == 1);
  CHECK(result.excuses[0].rule->id == "report.answer");
  CHECK(result.excuses[0].remedy == "capture for 5 s longer");
}

TEST_CASE("a source that is told TRANSMIT as it starts may have a static receiver") {
  Timeline t = magma();
  t.settings.all_links = true;
  const Result result = t.check();
  CHECK(accusations(result).empty());
  CHECK(verdict_name(result, "report.missing-hold") == "inconclusive");
  REQUIRE_FALSE(result.excuses.empty());
  CHECK_THAT(result.excuses[0].assumption, contains("static receiver"));

  t.erase(0s, 135s);
  CHECK(accusations(t.check()) == "report.missing-hold 192.0.2.1");
}

TEST_CASE("a period that only a restart explains is excused") {
  Timeline t;
  for (const Duration time : {0s, 60s, 120s, 145s, 146s, 206s}) t.at(time, his());
  const Result result = t.check();
  CHECK(accusations(result).empty());
  CHECK(verdict_on(result, "his.interval", host).occasions.excused == 1);
}

TEST_CASE("a holdtime that no period bears out is not passed") {
  Timeline t;
  t.every(60s, 0s, the_end, his());
  t.frames.at(5).datagram = his(20);
  CHECK(verdict_on(t.check(), "his.holdtime", host).verdict == RuleVerdict::inconclusive);
}

TEST_CASE("a pass says what it could not cover") {
  Timeline t = magma();
  t.erase<Report>();
  const Result result = t.check();
  CHECK(result.verdict == Verdict::pass);
  CHECK(std::ranges::count(result.uncovered, "no Report was seen, so no router was judged") == 1);
  CHECK(std::ranges::count(magma().check().uncovered, result.uncovered.front()) == 0);
}

TEST_CASE("a router that speaks from two addresses is one device") {
  Timeline t = magma();
  t.edit<Report>([](Frame& f) {
    f.datagram.source = other_router;
    f.datagram.hop_limit = 64;
  });
  for (Frame& frame : t.frames) frame.station = frame.datagram.source == host ? 0xa : 0xb;
  const Result result = t.check();
  CHECK(finding_for(result, "msg.hop-limit").subject == other_router);
  CHECK(finding_for(result, "msg.hop-limit").device == router);
  CHECK(verdict_on(result, "msg.hop-limit", router).occasions.met > 0);
  REQUIRE(result.links.at(0).nodes.size() == 2);
  CHECK(result.links[0].nodes[0].aliases == std::vector{other_router});
}

TEST_CASE("one address on two links is two devices") {
  Timeline t = magma();
  t.edit<Report>([](Frame& f) { f.datagram.hop_limit = 64; });
  for (Frame frame : std::vector(t.frames)) {
    frame.link = 1;
    frame.time += 7s;
    t.frames.push_back(frame);
  }
  const Result result = t.check();
  REQUIRE(result.findings.size() == 2);
  CHECK(result.findings[0].link != result.findings[1].link);
}

TEST_CASE("a GenID that outlasts a restart is a warning") {
  Timeline t = idmr();
  t.erase(340s, 1h);
  const auto genid = std::get<His>(std::ranges::find(t.frames, 311s, &Frame::time)->body()).genid;
  t.at(340s, his(121, genid));
  t.at(340400ms, his(121, genid));
  CHECK(finding_for(t.check(), "his.genid").severity == Severity::warning);
}

TEST_CASE("a holdtime of hundreds of intervals is a warning, unless the user means it") {
  Timeline t;
  t.every(60s, 0s, the_end, his(0x7900));
  CHECK(accusations(t.check()) == "his.robustness 192.0.2.10");
  t.settings.robustness = 516;
  t.settings.his_interval = 60030ms;
  CHECK(accusations(t.check()).empty());
}

}  // namespace msnip::timeline
