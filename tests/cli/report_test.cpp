#include <fmt/format.h>

#include "cli/output/escape.hpp"
#include "cli/report/run_report.hpp"
#include "cli/report/timeline.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::cli {
namespace {

const Address drawn_group = Address::v4(0xe8010101);

Address numbered_host(std::uint32_t number) { return Address::v4(0x0a000000 + number); }

Finding lapse_at(Duration time, const Address& source) {
  return {.rule = find_rule("report.lapse"),
          .severity = Severity::warning,
          .subject = ip("192.0.2.1"),
          .frames = {1},
          .time = Time(time),
          .source = source,
          .group = drawn_group};
}

/// Each host solicits once a minute and is answered. The last one goes dark for 5 s in minute 10.
RunReport crowd_report(Timeline& timeline, std::uint32_t hosts, int minutes) {
  using enum Activity::Kind;
  const auto last = numbered_host(hosts);
  const auto finding = lapse_at(10min + 55s, last);
  for (Duration now{}; now < minutes * 1min; now += 1min) {
    for (std::uint32_t i = 1; i <= hosts; ++i) {
      timeline.activity({his, Time(now), 2, 0, numbered_host(i)});
      timeline.activity(
          {transmit, Time(now), 3, 0, numbered_host(i), drawn_group, {}, SourceState::transmit});
    }
    if (now != 10min) continue;
    timeline.activity({expiry, finding.time, 1, 0, last, drawn_group, {}, SourceState::hold});
    timeline.breach(finding);
  }
  return {.result = {.verdict = Verdict::pass, .findings = {finding}}, .timeline = &timeline};
}

}  // namespace

TEST_CASE("text is made harmless") {
  CHECK(printable("caf\xc3\xa9\x1b[2J\n") == "caf\xc3\xa9\\x1b[2J\\x0a");
  CHECK(printable("\xc2\x9b") == "\\xc2\\x9b");                    // a control sequence's start
  CHECK(printable("\xc0\xaf\xe2\x82") == "\\xc0\\xaf\\xe2\\x82");  // overlong, and cut
  CHECK(printable("\xed\xa0\x80") == "\\xed\\xa0\\x80");           // a surrogate
  CHECK(markup("<'&\">") == "&#60;&#39;&#38;&#34;&#62;");
  CHECK(json_string("\"\\\n\xff") == R"("\"\\\u000a\ufffd")");
}

TEST_CASE("names from a capture stay text in every format") {
  const auto hostile = [](std::string_view mark) { return fmt::format("<{}>\"\x1b\xff]]>", mark); };
  Timeline timeline;
  auto report = crowd_report(timeline, 1, 12);
  report.capture = {.files = {{hostile("file"), 1}, {"second", 9}},
                    .links = {hostile("link"), "other"},
                    .warnings = {hostile("comment")}};
  report.result.links = {{.revisions = revisions::msnip}};
  report.result.membership = {{.groups = {{.group = drawn_group}}}};
  report.result.rules = {{find_rule("report.lapse"), RuleVerdict::warn}};

  const auto text = text_report(report, false);
  const auto json = json_report(report);
  const auto junit = junit_report(report);
  const auto html = html_report(report);
  for (const std::string mark : {"file", "link", "comment"}) {
    CHECK_THAT(text, contains("<" + mark + R"(>"\x1b\xff)"));
    CHECK_THAT(json, contains("<" + mark + R"(>\"\u001b\ufffd)"));
    for (const auto& page : {junit, html}) {
      CHECK_THAT(page, contains("&#60;" + mark + "&#62;&#34;") && !contains("<" + mark + ">"));
    }
  }
  for (const auto& any : {text, json, junit, html}) {
    CHECK(any.find_first_of("\x1b\xff") == std::string::npos);
  }
}

TEST_CASE("the cases of an active test are in every format, and in the verdict") {
  using enum TestCase::Outcome;
  RunReport report{.result = {.verdict = Verdict::pass},
                   .cases = {{"router.mute", "7.1", "a poke", "a reply", "silence", inconclusive}}};
  CHECK(report.verdict() == Verdict::nothing_to_judge);
  report.cases.push_back({.id = "router.good", .outcome = pass});
  CHECK(report.verdict() == Verdict::pass);
  report.cases.push_back({.id = "router.wrong", .outcome = fail});
  CHECK(report.verdict() == Verdict::fail);

  for (const auto& any : {text_report(report, false), json_report(report), junit_report(report),
                          html_report(report)}) {
    for (const auto* part :
         {"router.mute", "7.1", "a poke", "a reply", "silence", "router.wrong"}) {
      CHECK_THAT(any, contains(part));
    }
  }
  CHECK_THAT(junit_report(report), contains(R"(tests="3" failures="1" errors="0" skipped="1")"));
}

TEST_CASE("JUnit fails when the exit code does") {
  RunReport report{.result = {.verdict = Verdict::pass,
                              .findings = {lapse_at(1s, numbered_host(1))},
                              .rules = {{find_rule("report.lapse"), RuleVerdict::warn}}}};
  CHECK_THAT(junit_report(report), contains(R"(failures="0" errors="0")"));
  report.strict = true;
  CHECK_THAT(junit_report(report), contains(R"(failures="1" errors="0")"));
  report.result = {.verdict = Verdict::nothing_to_judge};
  CHECK_THAT(junit_report(report), contains(R"(failures="0" errors="1")"));
}

TEST_CASE("of 2,000 hosts the faulty one is drawn first, and the page stays small") {
  Timeline timeline;
  const auto html = html_report(crowd_report(timeline, 2000, 60));
  CHECK(html.find("<figcaption>10.0.7.208 to 232.1.1.1") == html.find("<figcaption>"));
  CHECK_THAT(html, contains("dark for 5.0 s") && contains("Left out: 1976 channels"));
  CHECK(html.size() < 500'000);
}

TEST_CASE("a source is called dark only while it sends no data, and the word is explained") {
  Timeline timeline;
  const auto report = crowd_report(timeline, 1, 12);
  CHECK_THAT(html_report(report), contains("dark for 5.0 s") && contains("Dark: the holdtime") &&
                                      contains("the capture has no data to show it"));
  timeline.activity({Activity::Kind::data, Time(10min + 58s), 4, 0, numbered_host(1), drawn_group});
  CHECK_THAT(html_report(report), contains("no record for 5.0 s") && !contains("dark for"));
}

TEST_CASE("of a long capture the time around the fault is kept") {
  Timeline timeline;
  const auto html = html_report(crowd_report(timeline, 2, 20'000));
  CHECK_THAT(html, contains("dark for 5.0 s") && contains("only 0 s to "));
  for (const auto& [key, source] : timeline.sources()) {
    for (const auto& [group, channel] : source.channels) {
      CHECK(channel.solicitations.marks.size() + channel.reports.marks.size() < 400);
    }
  }
}

}  // namespace msnip::cli
