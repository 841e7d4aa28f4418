// Correct devices, and faults of the capture, that a hasty checker would blame on a device.

#include <algorithm>

#include "tests/conformance/conversations.hpp"
#include "tests/support/catch.hpp"

namespace msnip::timeline {
namespace {

void expect_none(const Timeline& timeline) {
  const Result result = timeline.check();
  CAPTURE(accusations(result));
  CHECK(accusations(result).empty());
  CHECK(result.verdict != Verdict::fail);
}

void expect_only(const Timeline& timeline, const std::string& warnings) {
  const Result result = timeline.check();
  CHECK(accusations(result) == warnings);
  CHECK(result.verdict == Verdict::pass);
}

}  // namespace

TEST_CASE("a capture may start and end anywhere") {
  const auto conversation = GENERATE(magma, magma_ipv6, idmr);
  for (const Duration edge :
       std::vector<Duration>{125s, 130001ms, 130500ms, 131001ms, 135s, 191001ms, 200500ms, 205s,
                             251001ms, 290500ms, 292s, 400s}) {
    CAPTURE(edge.count());
    Timeline late = conversation();
    late.erase(0s, edge);
    expect_none(late);
    Timeline early = conversation();
    early.erase(edge, 1h);
    expect_none(early);
  }
}

TEST_CASE("a capture from another port has no Reports") {
  Timeline t = GENERATE(magma, magma_ipv6, idmr)();
  t.erase<Report>();
  expect_none(t);
}

TEST_CASE("a capture from one router's port lacks the other's Reports") {
  Timeline t = magma();
  t.every(20s, 5s, the_end, advertisement({.from = other_router}));
  t.every(15s, 300s, the_end, data(group_2));
  expect_none(t);
}

TEST_CASE("one lost message is never an error") {
  const Timeline whole = GENERATE(magma, magma_ipv6, idmr)();
  for (std::size_t lost = 0; lost < whole.frames.size(); ++lost) {
    if (whole.frames[lost].datagram.protocol == ip_protocol::udp) continue;
    Timeline t = whole;
    t.frames.erase(t.frames.begin() + static_cast<std::ptrdiff_t>(lost));
    const Result result = t.check();
    CAPTURE(lost, accusations(result));
    CHECK(result.verdict == Verdict::pass);
  }
}

TEST_CASE("a router that missed an HIS counts down from the one before") {
  Timeline t = magma();
  t.erase<Report>(191s, 202s);
  t.at(200s, report(52, {transmit(group_2)}));
  t.at(201s, report(51, {transmit(group_2)}));
  expect_only(t, "report.answer 192.0.2.1");
}

TEST_CASE("every other HIS may be lost at a robustness of 3") {
  Timeline t;
  t.every(1s, 0s, 3s, his(91));
  t.every(60s, 62s, the_end, his(91));
  expect_only(t, "his.interval 192.0.2.10");
}

TEST_CASE("nodes may fall silent for good") {
  Timeline t = GENERATE(magma, idmr)();
  const Address gone = GENERATE(router, host);
  const Duration when = gone == router ? 200500ms : 320s;
  std::erase_if(t.frames, [&](const Frame& f) {
    return f.time > when &&
           (f.datagram.source == gone || f.is<Report>() || f.datagram.protocol == ip_protocol::udp);
  });
  expect_none(t);
}

TEST_CASE("a router that restarts owes nothing from before") {
  Timeline t = magma();
  std::erase_if(t.frames, [](const Frame& f) {
    return f.time > 345s &&
           (f.datagram.source == router || f.datagram.protocol == ip_protocol::udp);
  });
  const Duration back = GENERATE(350s, 378s, 500s);
  t.every(1500ms, back, back + 4s, advertisement());
  t.every(20s, back + 23s, the_end, advertisement());
  expect_none(t);
}

TEST_CASE("a host that restarts floods until it hears the range") {
  Timeline t = magma();
  t.erase<His>(320s);
  t.erase<Report>(320s);
  for (const Duration time : {345s, 346s, 406s, 466s, 526s, 586s}) {
    t.at(time, his());
    t.at(time + 2ms, report(121, {transmit(group_1)}));
  }
  t.every(1s, 345s, 361s, data(group_2));
  expect_none(t);
}

TEST_CASE("a host that stops running MSNIP floods") {
  Timeline t = magma();
  t.erase<His>(320s);
  t.erase<Report>(320s);
  t.every(5s, 330s, the_end, data(group_2));
  expect_none(t);
}

TEST_CASE("an unexpected Query may draw an HIS") {
  Timeline t = magma();
  t.every(125s, 0s, the_end, query());
  t.at(335s, query(other_router));
  t.at(337s, his());
  t.at(337002ms, report(121, {transmit(group_1)}));
  expect_none(t);
}

TEST_CASE("a range may grow before it is advertised, and shrink with a last HOLD") {
  Timeline t = magma();
  t.erase<Advertisement>(400s, 500s);
  t.every(20s, 400s, 500s, advertisement({.ranges = {"232/7"}}));
  const Address extra = ip("233.1.1.1");
  t.at(385s, report(107, {transmit(extra)}));
  t.at(386s, report(106, {transmit(extra)}));
  t.at(431003ms, report(121, {transmit(extra)}));
  t.at(491003ms, report(121, {transmit(extra)}));
  t.at(502s, report(110, {hold(extra)}));
  t.at(503s, report(109, {hold(extra)}));
  expect_none(t);
}

TEST_CASE("routers may be reconfigured one after the other") {
  Timeline t = magma();
  t.erase<Advertisement>(300s);
  t.every(20s, 300s, the_end, advertisement({.ranges = {"232/7"}}));
  t.every(20s, 5s, 360s, advertisement({.from = other_router}));
  t.every(20s, 365s, the_end, advertisement({.from = other_router, .ranges = {"232/7"}}));
  expect_none(t);
}

TEST_CASE("two first periods that run from the first HIS of a start-up are no period") {
  Timeline t;
  for (const Duration time : {0s, 1s, 10s, 58s, 59s, 68s}) t.at(time, his(21));
  expect_none(t);
}

TEST_CASE("an answer may fall between the repeats of a change") {
  Timeline t = magma();
  for (std::uint16_t i = 0; i < 4; ++i) {
    const auto left = static_cast<std::uint16_t>(i < 2 ? 63 - i : 123 - i);
    t.at(369220ms + i * 1020ms, report(left, {transmit(group_2)}));
  }
  t.at(371002ms, report(121, {transmit(group_2)}));
  t.erase(400s, 1h);
  expect_none(t);
}

TEST_CASE("a long start-up does not swallow the period that runs from its first HIS") {
  Timeline t;
  t.every(20s, 0s, the_end, advertisement());
  t.every(1s, 100s, 105s, his(51));
  t.every(10s, 110s, the_end, his(51));
  expect_none(t);
}

TEST_CASE("a router that keeps missing fewer HISs in a row than the robustness makes no error") {
  Timeline t;
  t.every(20s, 0s, the_end, his(61));
  for (Duration heard = 0s; heard < the_end - 60s; heard += 60s) {
    t.at(heard + 2ms, report(61, {transmit(group_1)}));
    t.at(heard + 45s, report(16, {transmit(group_1)}));
  }
  CHECK(t.check().verdict == Verdict::pass);
}

TEST_CASE("a range that is heard only after a join still counts") {
  Timeline t;
  t.at(0s, query());
  t.every(60s, 1s, 200s, his());
  t.at(3s, membership(FilterType::allow, group_1));
  t.every(20s, 15s, 200s, advertisement({.ranges = {"239/8"}}));
  expect_none(t);
}

TEST_CASE("MSNIP may be switched on and off") {
  Timeline t = magma();
  t.erase<Report>(400s);
  std::erase_if(t.frames, [](const Frame& f) {
    return f.time > 395s && f.datagram.protocol == ip_protocol::udp;
  });
  t.edit<Advertisement>(
      [](Frame& f) { f.datagram = advertisement({.operation = f.time > 125s && f.time < 400s}); });
  expect_none(t);
}

TEST_CASE("a unicast router beside an IPv6 MSNIP router is no mixed link") {
  Timeline t = magma_ipv6();
  t.every(20s, 5s, the_end, nd_advertisement(false, ip("fe80::2")));
  expect_none(t);
}

TEST_CASE("receivers that name no source, or routers without MSNIP, call for no TRANSMIT") {
  Timeline any_source = magma();
  any_source.at(400s, membership(FilterType::to_exclude, group_2, {}));
  expect_none(any_source);

  Timeline declined = magma();
  declined.erase<Report>();
  declined.edit<Advertisement>([](Frame& f) { f.datagram = advertisement({.operation = false}); });
  declined.at(400s, membership(FilterType::allow, group_2));
  expect_none(declined);
}

TEST_CASE("messages that are cut by the snap length are unknown, not wrong") {
  Timeline t = GENERATE(magma, magma_ipv6, idmr)();
  const std::size_t kept = GENERATE(range(1U, 25U));
  CAPTURE(kept);
  for (Frame& frame : t.frames)
    frame.cut = frame.datagram.payload.size() - std::min(kept, frame.datagram.payload.size());
  expect_none(t);
}

TEST_CASE("a clock that steps is a fault of the capture") {
  Timeline t = GENERATE(magma, idmr)();
  const Duration step = GENERATE(-3600s, -30s, -7s, 10s, 45s, 200s, 3600s);
  const Duration when = GENERATE(195s, 270s, 345s);
  CAPTURE(step.count(), when.count());
  t.clock = [&](Duration time) { return time < when ? time : time + step; };
  const Result result = t.check();
  CAPTURE(accusations(result));
  CHECK(result.verdict == Verdict::pass);
  if (when == 345s) CHECK(accusations(result).empty());
  if (when == 345s) CHECK_FALSE(result.warnings.empty());
}

TEST_CASE("a small step of the clock is recognised wherever it falls") {
  Timeline t = magma();
  const Duration step = GENERATE(-3s, 2s, 5s, 10s, 50s);
  // Between an HIS and a change, between the change and its repeat, and in a quiet stretch.
  const Duration when = GENERATE(as<Duration>(), 255s, 285s, 290500ms, 345s);
  CAPTURE(step.count(), when.count());
  t.clock = [&](Duration time) { return time < when ? time : time + step; };
  const Result result = t.check();
  CHECK(accusations(result).empty());
  REQUIRE(result.warnings.size() == 1);
  CHECK_THAT(result.warnings[0], contains("clock"));
}

TEST_CASE("a holdtime and one Advertisement are enough to show a step") {
  Timeline t = magma();
  t.erase(200500ms, the_end);
  t.clock = [](Duration time) { return time < 195s ? time : time + 10s; };
  CHECK(accusations(t.check()).empty());

  t.erase<Advertisement>(195s);
  CHECK(accusations(t.check()) == "report.holdtime 192.0.2.1");
}

TEST_CASE("hosts that all slip alike show a step") {
  const std::uint32_t hosts = GENERATE(2U, 3U);
  Timeline t;
  for (std::uint32_t i = 0; i < hosts; ++i) {
    t.every(60s, i * 7s, the_end, his(121, {}, Address::v4(0x0a000001 + i)));
  }
  t.clock = [](Duration time) { return time < 345s ? time : time + 10s; };
  CHECK(accusations(t.check()) ==
        (hosts == 3 ? "" : "his.interval 10.0.0.1; his.interval 10.0.0.2"));
}

TEST_CASE("a step of the clock does not excuse a fault that goes on") {
  Timeline t = magma();
  t.edit<Report>([](Frame& f) {
    if (f.time > 190s) f.datagram = report(90, {transmit(group_1)});
  });
  t.clock = [](Duration time) { return time < 345s ? time : time + 10s; };
  CHECK_THAT(accusations(t.check()), contains("report.holdtime 192.0.2.1"));
  CHECK(t.check().verdict == Verdict::fail);
}

TEST_CASE("a wrong holdtime beside a lost Advertisement is no step of the clock") {
  Timeline t = magma();
  t.at(331s, report(121, {transmit(group_1)}));
  t.erase<Advertisement>(320s, 321s);
  CHECK(accusations(t.check()) == "mrd.interval 192.0.2.1; report.holdtime 192.0.2.1");
}

TEST_CASE("a step of the clock excuses no breach that is larger than itself") {
  Timeline t = magma();
  t.at(341s, report(121, {transmit(group_1)}));
  t.clock = [](Duration time) { return time < 330s ? time : time + 5s; };
  const Result result = t.check();
  CHECK(accusations(result) == "report.holdtime 192.0.2.1");
  CHECK_THAT(result.warnings.at(0), contains("clock"));
}

TEST_CASE("hosts that slip alike again and again share a fault") {
  Timeline t;
  for (std::uint32_t i = 0; i < 3; ++i) {
    t.every(60s, i * 7s, the_end, his(121, {}, Address::v4(0x0a000001 + i)));
  }
  t.clock = [](Duration time) {
    return time + (time > 225s ? 10s : 0s) + (time > 465s ? 10s : 0s);
  };
  CHECK(t.check().findings.size() == 3);
}

TEST_CASE("one dropped leave explains a receiver that goes unreported for long") {
  Timeline t = magma();
  t.at(400s, membership(FilterType::to_include, group_2), 1);
  t.dropped = 1;
  const Result result = t.check();
  REQUIRE(result.findings.size() == 1);
  CHECK(result.findings[0].count > 1);
  CHECK(result.findings[0].severity == Severity::note);
}

TEST_CASE("a step of the clock does not move the blame for a range") {
  Timeline t = magma();
  t.every(20s, 5s, the_end, advertisement({.from = other_router, .ranges = {"232/7"}}));
  t.clock = [](Duration time) { return time < 302s ? time : time - 1h; };
  CHECK(accusations(t.check()) == "discovery.range-mismatch 192.0.2.2");
}

TEST_CASE("a clock that is set after the first packet does not make the link watched") {
  Timeline t = magma();
  t.erase(0s, 250s);
  t.at(0s, data(group_1, other_router));
  t.clock = [](Duration time) { return time == 0s ? -48h : time; };
  CHECK(accusations(t.check()).empty());
}

TEST_CASE("an answer may be stamped just before its HIS") {
  Timeline t = GENERATE(magma, idmr)();
  t.edit<His>([](Frame& f) { f.time += 20ms; });
  CHECK(accusations(t.check()).empty());
}

TEST_CASE("a bridge's other ports see a host's HISs, but not its Reports") {
  Timeline t = magma();
  t.at(199900ms, membership(FilterType::allow, group_2), 2);
  t.at(287900ms, membership(FilterType::block, group_2), 2);
  const auto flood = [&](Duration delay, LinkId port = 1, std::uint64_t station = 0) {
    for (const Frame& frame : magma().frames) {
      if (frame.is<Report>()) continue;
      t.at(frame.time + delay, frame.datagram, port).station = frame.is<His>() ? station : 0;
    }
  };
  SECTION("and the router is not blamed there") {
    flood(20us);
    expect_none(t);
  }
  SECTION("however many they are") {
    for (LinkId port = 3; port < 50; ++port) flood(port * 5us, port);
    expect_none(t);
  }
  SECTION("though the capture misses an HIS on the host's port") {
    t.erase<His>(251s, 252s);
    flood(20us);
    expect_only(t, "his.interval 192.0.2.10");
  }
  SECTION("or begins there between an HIS and its answer") {
    t.erase(0s, 251001ms);
    flood(20us);
    t.erase(0s, 239s);
    t.at(250s, membership(FilterType::allow, group_2), 2);
    expect_none(t);
  }
  SECTION("or cuts the Reports") {
    t.edit<Report>([](Frame& f) { f.cut = f.datagram.payload.size() - 8; });
    flood(20us);
    expect_none(t);
  }
  SECTION("but it is blamed if no port shows the answer") {
    flood(20us);
    t.erase<Report>();
    expect_only(t, "report.missing-transmit 192.0.2.1");
  }
  SECTION("or if the host has the same addresses behind another router") {
    flood(20us);
    std::erase_if(t.frames, [](const Frame& f) { return f.link == 1 && f.is<Advertisement>(); });
    t.every(20s, 0s, the_end + 1s, advertisement({.from = ip("192.0.2.2")}), 1);
    expect_only(t, "report.missing-transmit 192.0.2.2");
  }
  SECTION("or if the other link only has the same addresses") {
    const bool at_once = GENERATE(false, true);
    flood(at_once ? 20us : 10000us, 1, at_once ? 7 : 0);
    expect_only(t, "report.missing-transmit 192.0.2.1");
  }
}

TEST_CASE("drops explain no more periods than there are drops") {
  Timeline t;
  t.every(60s, 0s, the_end, his(98));
  t.dropped = 1;
  CHECK(t.check().verdict == Verdict::fail);
  t.dropped = 9;
  CHECK(t.check().verdict == Verdict::pass);
}

TEST_CASE("reported drops turn what an unseen HIS explains into a note") {
  Timeline t = magma();
  t.at(341s, report(121, {transmit(group_1)}));
  CHECK(t.check().verdict == Verdict::fail);

  t.dropped = 1;
  const Result result = t.check();
  CHECK(result.verdict == Verdict::pass);
  REQUIRE(result.findings.size() == 1);
  CHECK(result.findings[0].severity == Severity::note);
  const auto rule =
      std::ranges::find(result.rules, find_rule("report.holdtime"), &RuleResult::rule);
  CHECK(rule->verdict == RuleVerdict::inconclusive);
}

}  // namespace msnip::timeline
