#include <algorithm>

#include "tests/conformance/conversations.hpp"
#include "tests/support/catch.hpp"

namespace msnip::timeline {
namespace {

Timeline wrong_ttl() {
  Timeline t = magma();
  t.edit<Report>([](Frame& f) { f.datagram.hop_limit = 64; });
  return t;
}

RuleVerdict verdict_of(const Result& result, std::string_view id) {
  return std::ranges::find(result.rules, find_rule(id), &RuleResult::rule)->verdict;
}

struct Recorder : Listener {
  void breach(const Finding& finding) override { breaches.push_back(finding); }
  void activity(const Activity& activity) override { activities.push_back(activity); }

  std::vector<Finding> breaches;
  std::vector<Activity> activities;
};

}  // namespace

TEST_CASE("one fault is one finding, with a count and its first ten frames") {
  Recorder recorder;
  for (Listener* listener : std::initializer_list<Listener*>{nullptr, &recorder}) {
    const Result result = wrong_ttl().check(listener);
    CHECK(result.verdict == Verdict::fail);
    REQUIRE(result.findings.size() == 1);
    const Finding& finding = result.findings[0];
    CHECK(finding.count == 13);
    CHECK(finding.frames.size() == 10);
    CHECK(finding.frames[0] == 9);
    CHECK(finding.expected == "TTL 1");
    CHECK(finding.observed == "TTL 64");
    CHECK(finding.reference == "draft-ietf-magma-msnip-06, 8.3 and 8.4");
  }
  CHECK(recorder.breaches.size() == 13);
}

TEST_CASE("a finding cites the draft that the link speaks") {
  Timeline t = idmr();
  t.erase<Report>(291s, 292s);
  CHECK(t.check().findings.at(0).reference == "draft-ietf-idmr-msnip-01, 5.2");
  t.settings.revisions = Revision::idmr_00;
  CHECK(t.check().findings.at(0).reference == "draft-ietf-idmr-msnip-00, 3.3");
}

TEST_CASE("rules can be selected and ignored, and warnings made to fail") {
  Timeline t = wrong_ttl();
  t.erase<Report>(291s, 292s);
  t.settings.ignore = {"msg.*"};
  CHECK(accusations(t.check()) == "report.repeats 192.0.2.1");
  CHECK(t.check().verdict == Verdict::pass);
  t.settings.strict = true;
  CHECK(t.check().verdict == Verdict::fail);
  t.settings.select = {"his.*"};
  CHECK(t.check().verdict == Verdict::pass);
  CHECK(t.check().rules.size() == 6);
  t.settings.select = {"dwr.*"};
  CHECK(t.check().verdict == Verdict::nothing_to_judge);
}

TEST_CASE("a rule passes only if it could have failed") {
  Timeline t = magma();
  t.erase(135s, 1h);
  const Result result = t.check();
  CHECK(verdict_of(result, "msg.checksum") == RuleVerdict::pass);
  CHECK(verdict_of(result, "his.interval") == RuleVerdict::inconclusive);
  CHECK(verdict_of(result, "report.repeats") == RuleVerdict::not_exercised);
  CHECK(verdict_of(result, "his.genid") == RuleVerdict::not_applicable);
  CHECK(verdict_of(result, "proxy.range") == RuleVerdict::not_applicable);
}

TEST_CASE("the summary gives roles, revisions and inferred timers") {
  Timeline t = magma();
  t.erase<His>();
  t.erase<Report>();
  t.every(25s, 130s, the_end, his(101));
  const Result result = t.check();
  REQUIRE(result.links.size() == 1);
  CHECK(result.links[0].revisions == Revision::magma_06);
  CHECK(result.links[0].managed_range == "232.0.0.0/8");
  const NodeSummary& node = result.links[0].nodes.at(1);
  CHECK(node.roles == std::vector<std::string_view>{"host"});
  CHECK(node.periods.at(0).robustness == 4U);
  CHECK(node.periods.at(0).interval == 25s);
}

TEST_CASE("copies and stamps out of order change nothing but the capture's warnings") {
  Timeline t = wrong_ttl();
  for (const Frame& frame : std::vector(t.frames)) t.at(frame.time + 300us, frame.datagram);
  // Each Report comes in the file before the HIS that it answers.
  t.edit<Report>([](Frame& f) { f.time -= 500001us; });
  t.clock = [](Duration time) { return time % 10us == 9us ? time + 500001us : time; };
  const Result result = t.check();
  REQUIRE(result.findings.size() == 1);
  CHECK(result.findings[0].count == 13);
  CHECK(result.warnings.size() == 2);
}

TEST_CASE("without MSNIP there is nothing to judge, and other code points are suggested") {
  Timeline t;
  rewrite(t.at(0s, his()).datagram, "40000000 0079");
  rewrite(t.at(1s, report(1, {})).datagram, "41010000 00790000 01000000 e8010001");
  const Result result = t.check();
  CHECK(result.verdict == Verdict::nothing_to_judge);
  REQUIRE(result.hints.size() == 2);
  CHECK_THAT(result.hints[0], contains("--igmp-his 64"));
  CHECK_THAT(result.hints[1], contains("--igmp-report 65"));

  t.settings.code_points.igmp_his = 0x40;
  CHECK(t.check().verdict == Verdict::incomplete);
  t.erase(1s, 2s);
  CHECK(t.check().verdict == Verdict::pass);
}

TEST_CASE("past a limit the verdict is never a pass") {
  Timeline t = magma();
  SECTION("nodes") { t.settings.limits.nodes = 1; }
  SECTION("records") { t.settings.limits.records = 2; }
  SECTION("findings") {
    t.settings.limits.findings = 0;
    t.erase<Report>(291s, 292s);
  }
  SECTION("sources of a group") {
    std::vector<Address> sources(1100);
    for (std::uint32_t i = 0; i < sources.size(); ++i) sources[i] = Address::v4(0x0a000001 + i);
    t.at(150s, membership(FilterType::allow, group_2, sources));
  }
  SECTION("routers") {
    for (std::uint32_t i = 0; i < 1100; ++i)
      t.at(150s + i * 2ms, query(Address::v4(0x0a000001 + i)));
  }
  const Result result = t.check();
  CHECK(result.verdict == Verdict::incomplete);
  CHECK_THAT(result.warnings.at(0), contains("more than"));
}

TEST_CASE("a listener hears of a packet within two reorder windows, however few follow") {
  const Duration window = GENERATE(as<Duration>(), 0s, 1s);
  Recorder recorder;
  Checker checker({.reorder_window = window}, &recorder);
  const Outgoing solicitation = his();
  const Outgoing other = data(group_1, other_router);
  checker.observe({solicitation.view(), Time(100s), 1});
  CHECK(recorder.activities.empty() == (window > 0s));
  for (Duration later = 100ms; later <= 2 * window; later += 100ms) {
    checker.observe({other.view(), Time(100s) + later, 2});
  }
  CHECK(recorder.activities.size() == 1);
}

TEST_CASE("a message without a stamp may be the one that a timer misses") {
  Checker checker;
  const Outgoing solicitation = his();
  for (FrameNumber i = 1; i <= 10; ++i) {
    checker.observe({solicitation.view(), Time(60s * i), i, 0, 0, i != 7});
  }
  const Result result = checker.finish();
  REQUIRE(result.findings.size() == 1);
  CHECK(result.findings[0].severity == Severity::note);
}

TEST_CASE("hosts are told apart when their order changes") {
  // Their periods differ, so they overtake each other.
  Timeline t;
  for (const std::uint32_t i : {0U, 1U, 2U, 3U}) {
    const auto interval = std::chrono::seconds(20 + 7 * i);
    t.every(
        interval, i * 100ms, the_end,
        his(static_cast<std::uint16_t>(2 * interval.count() + 1), {}, Address::v4(0x0a000001 + i)));
  }
  const Result result = t.check();
  CHECK(accusations(result).empty());
  std::vector<Duration> intervals;
  for (const NodeSummary& node : result.links.at(0).nodes) {
    intervals.push_back(node.periods.at(0).interval.value_or(0s));
  }
  CHECK(intervals == std::vector<Duration>{20s, 27s, 34s, 41s});
}

TEST_CASE("a listener hears of answers and of each group's state") {
  Recorder recorder;
  Timeline t = magma();
  t.erase<Report>(300s);
  std::ignore = t.check(&recorder);
  const auto first = [&](Activity::Kind kind) {
    const auto found = std::ranges::find(recorder.activities, kind, &Activity::kind);
    REQUIRE(found != recorder.activities.end());
    return *found;
  };
  CHECK(first(Activity::Kind::answer).request == 8);
  CHECK(first(Activity::Kind::answer).delay == 2ms);
  CHECK(first(Activity::Kind::transmit).state == SourceState::transmit);
  CHECK(first(Activity::Kind::hold).group == group_2);
  CHECK(first(Activity::Kind::hold).state == SourceState::hold);
  CHECK(first(Activity::Kind::expiry).time - first(Activity::Kind::his).time == 242002ms);
}

}  // namespace msnip::timeline
