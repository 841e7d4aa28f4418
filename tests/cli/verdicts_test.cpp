// What each format makes of excuses, waivers and the verdicts of single devices.

#include <nlohmann/json.hpp>

#include "cli/report/run_report.hpp"
#include "tests/cli/shell.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/values.hpp"

namespace msnip::cli {
namespace {

Finding wrong_holdtime(const Address& subject) {
  return {.rule = find_rule("report.holdtime"),
          .severity = Severity::error,
          .subject = subject,
          .frames = {52},
          .message = "It is wrong.",
          .link = 1,
          .device = ip("fe80::1")};
}

Excuse excused_holdtime(const Address& subject) {
  Excuse excuse{wrong_holdtime(subject), "an HIS was <lost>", "give --his-interval"};
  excuse.severity = Severity::note;
  return excuse;
}

RunReport report_of(Verdict verdict, RuleVerdict of_rule) {
  return {.capture = {.links = {"VLAN 1", "VLAN 2"}},
          .result = {.verdict = verdict, .rules = {{find_rule("report.holdtime"), of_rule}}}};
}

std::vector<std::string> for_people(const RunReport& report) {
  return {text_report(report, false), junit_report(report), html_report(report)};
}

nlohmann::json parsed(const RunReport& report) {
  return nlohmann::json::parse(json_report(report));
}

}  // namespace

TEST_CASE("an excuse has its device, frames, assumption and remedy in every format") {
  auto report = report_of(Verdict::pass, RuleVerdict::inconclusive);
  report.result.excuses = {excused_holdtime(ip("2001:db8::1"))};
  for (const auto& page : for_people(report)) {
    for (const auto* part : {"no errors, 1 excused", "2001:db8::1", "fe80::1", "VLAN 2", "52",
                             "an HIS was ", "give --his-interval"}) {
      CHECK_THAT(page, contains(part));
    }
  }
  CHECK_THAT(html_report(report), !contains("<lost>"));
  CHECK_THAT(junit_report(report),
             contains(R"(<skipped message="inconclusive: )") && !contains("<lost>"));

  const auto json = parsed(report);
  CHECK(json.at("findings").empty());
  const auto& excuse = json.at("excuses").at(0);
  CHECK(excuse.at("subject") == "2001:db8::1");
  CHECK(excuse.at("device") == "fe80::1");
  CHECK(excuse.at("link") == "VLAN 2");
  CHECK(excuse.at("frames").dump() == "[52]");
  CHECK(excuse.at("assumption") == "an HIS was <lost>");
  CHECK(excuse.at("remedy") == "give --his-interval");
}

TEST_CASE("a pass says in one line what it did not cover") {
  auto report = report_of(Verdict::pass, RuleVerdict::not_exercised);
  report.result.uncovered = {"no Report was seen", "no start was seen"};
  for (const auto& page : for_people(report)) {
    CHECK_THAT(page, contains("Not covered: no Report was seen; no start was seen"));
  }
  CHECK(parsed(report).at("uncovered").size() == 2);
}

TEST_CASE("a waived finding is shown, and does not hide one that fails") {
  auto report = report_of(Verdict::pass, RuleVerdict::fail);
  report.result.findings.assign(11, wrong_holdtime(ip("2001:db8::1")));
  for (auto& finding : report.result.findings) finding.waiver = "ticket 7";
  report.result.unused_waivers = {{"his.genid", ip("192.0.2.9"), "ticket 8"}};
  for (const auto& page : for_people(report)) {
    CHECK_THAT(page, contains("no errors, 11 waived") && contains("ticket 7") &&
                         contains("his.genid on 192.0.2.9: ticket 8"));
  }
  CHECK_THAT(junit_report(report), contains(R"(failures="0" errors="0" skipped="1")"));
  CHECK(parsed(report).at("findings").at(0).at("waiver") == "ticket 7");
  CHECK(parsed(report).at("unused_waivers").dump() ==
        R"([{"device":"192.0.2.9","reason":"ticket 8","rule":"his.genid"}])");

  report.result.findings.push_back(wrong_holdtime(ip("2001:db8::bad")));
  for (const auto& page : for_people(report)) CHECK_THAT(page, contains("2001:db8::bad"));
  CHECK_THAT(junit_report(report), contains(R"(failures="1")"));
}

TEST_CASE("a router's addresses stand on one line") {
  auto report = report_of(Verdict::pass, RuleVerdict::pass);
  report.result.links = {{.nodes = {{.address = ip("fe80::1"),
                                     .roles = {"router"},
                                     .aliases = {ip("::1"), ip("2001:db8::1")}}}}};
  CHECK_THAT(text_report(report, false), contains("  fe80::1  router  also ::1, 2001:db8::1\n"));
  CHECK(parsed(report).at("links").at(0).at("nodes").at(0).at("aliases").dump() ==
        R"(["::1","2001:db8::1"])");
}

TEST_CASE("of a crowd of devices the doubtful one is listed, and the others are summed") {
  auto report = report_of(Verdict::pass, RuleVerdict::inconclusive);
  const Rule* rule = report.result.rules.front().rule;
  for (std::uint32_t i = 0; i < 1000; ++i) {
    const auto device = Address::v4(0x0a000000 + i);
    report.result.devices.push_back({rule, 0, device, RuleVerdict::pass, {.met = 2}});
    report.result.excuses.push_back(excused_holdtime(device));
  }
  report.result.devices.push_back(
      {rule, 1, ip("192.0.2.1"), RuleVerdict::inconclusive, {5, 0, 3, 4}});
  const auto brief = text_report(report, false);
  CHECK(occurrences(brief, "\n") < 50);
  CHECK_THAT(brief, contains("997 more nodes with a report.holdtime excuse"));

  report.verbose = true;
  CHECK_THAT(
      text_report(report, false),
      contains("report.holdtime        inconclusive\n"
               "  192.0.2.1 on VLAN 2  inconclusive         5        0        3             4\n") &&
          contains("  and 989 more         pass              1978        0        0  "));
  CHECK_THAT(html_report(report), contains("<td>5</td><td>0</td><td>3</td><td>4</td>"));
  const auto devices = parsed(report).at("devices");
  CHECK(devices.size() == 1001);
  CHECK(devices.back() == nlohmann::json::parse(R"({"rule": "report.holdtime",
      "device": "192.0.2.1", "link": "VLAN 2", "link_id": 1, "verdict": "inconclusive",
      "met": 5, "broken": 0, "excused": 3, "out_of_sight": 4})"));
}

TEST_CASE("a waiver spares one device, by any of its addresses") {
  const Shell shell;
  const auto check = [&](const std::string& device, const std::string& words) {
    shell.write("lab.toml",
                "waiver = {rule = 'msg.hop-limit', reason = 'known', device = '" + device + "'}");
    return shell.run("msnip check --profile lab.toml --select msg.hop-limit --strict -v " + words);
  };
  for (const auto* address : {"2001:db8:1::1", "fe80::ff:fe00:101"}) {
    const auto ran = check(address, "$PCAPS/mrd6-source-link.pcap");
    CHECK(ran.code == 0);
    CHECK_THAT(ran.out, contains("waived msg.hop-limit: 2001:db8:1::1") &&
                            contains("fail, waived\n") && contains("Rules: 1 waived") &&
                            !contains("match no finding"));
  }
  const auto other = check("2001:db8:1::10", "$PCAPS/mrd6-source-link.pcap");
  CHECK(other.code == 1);
  CHECK_THAT(other.out, contains("match no finding\n  msg.hop-limit on 2001:db8:1::10: known") &&
                            contains("Rules: 1 fail"));
}

TEST_CASE("one address on two VLANs is two devices") {
  const Shell shell;
  shell.encode("x.pcap", R"({"type": "his", "source": "192.0.2.10", "hop_limit": 9, "link": 1}
    {"type": "his", "source": "192.0.2.10", "hop_limit": 9, "link": 2, "mac": "02:00:00:00:00:02"})");
  const auto json = nlohmann::json::parse(shell.run("msnip check -f json x.pcap").out);
  REQUIRE(json.at("findings").size() == 2);
  CHECK(json.at("findings").at(0).at("link") == "VLAN 1");
  CHECK(json.at("findings").at(1).at("link") == "VLAN 2");
}

TEST_CASE("a code point typed in the wrong base gives no pass, and the reason once") {
  const auto ran = Shell().run("msnip check --igmp-his 24 $PCAPS/faulty-host.pcap");
  CHECK(ran.code == 2);
  CHECK(occurrences(ran.out, "other code points") == 1);
  CHECK_THAT(ran.out, contains("--igmp-his 36"));
}

TEST_CASE("JUnit repeats the reason for an error in the element's body") {
  auto report = report_of(Verdict::incomplete, RuleVerdict::pass);
  report.result.unjudged = {"the disk caught fire"};
  const auto xml = junit_report(report);
  const auto body = xml.find('>', xml.find("<error "));
  CHECK_THAT(xml.substr(body, xml.find("</error>") - body),
             contains("INCOMPLETE") && contains("the disk caught fire"));
}

}  // namespace msnip::cli
