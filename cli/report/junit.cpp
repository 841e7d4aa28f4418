#include <fmt/format.h>

#include <algorithm>

#include "cli/output/escape.hpp"
#include "cli/report/wording.hpp"

namespace msnip::cli {
namespace {

struct JunitCase {
  std::string_view group;
  std::string_view name;
  std::string_view element;  ///< "failure", "error" or "skipped"; empty for a pass
  std::string message;
  std::string details;
};

std::string xml_lines(std::string_view text) {
  std::string xml;
  while (!text.empty()) {
    const auto line = text.substr(0, text.find('\n'));
    xml += markup(line) + "\n";
    text.remove_prefix(std::min(text.size(), line.size() + 1));
  }
  return xml;
}

std::string case_xml(const JunitCase& test) {
  std::string inside;
  const bool broken = test.element == "failure" || test.element == "error";
  if (broken) {
    inside = fmt::format("      <{0} type=\"{1}\" message=\"{2}\">{3}</{0}>\n", test.element,
                         markup(test.name), markup(test.message), xml_lines(test.details));
  } else if (!test.element.empty()) {
    inside = fmt::format("      <skipped message=\"{}\"/>\n", markup(test.message));
  }
  if (!broken && !test.details.empty()) {
    inside += fmt::format("      <system-out>{}</system-out>\n", xml_lines(test.details));
  }
  return fmt::format("    <testcase classname=\"msnip.{}\" name=\"{}\" time=\"0\"{}\n", test.group,
                     markup(test.name), inside.empty() ? "/>" : ">\n" + inside + "    </testcase>");
}

JunitCase junit_case(const RuleResult& rule, const RunReport& report,
                     const std::vector<ShownFinding>& findings) {
  const auto id = rule.rule->id;
  JunitCase test{id.substr(0, id.find('.')), id};
  for (const auto& shown : findings) {
    const auto& finding = *shown.finding;
    if (finding.rule != rule.rule) continue;
    if (test.details.empty()) test.message = culprit_text(finding) + ": " + finding.message;
    test.details += text_finding(finding, report.capture, false);
    if (shown.left_out > 0) test.details += left_out_text(shown);
  }
  if (rule.verdict == RuleVerdict::fail || (rule.verdict == RuleVerdict::warn && report.strict)) {
    test.element = "failure";
  } else if (rule.verdict < RuleVerdict::pass) {
    test.element = "skipped";
    test.message = name(rule.verdict);
  }
  return test;
}

JunitCase junit_case(const TestCase& test) {
  constexpr auto elements = std::to_array<std::string_view>({"", "failure", "skipped", "skipped"});
  return {"cases", test.id, elements.at(static_cast<std::size_t>(test.outcome)),
          fmt::format("expected {}; observed {}", test.expected, test.observed),
          text_case(test, false)};
}

}  // namespace

std::string junit_report(const RunReport& report) {
  std::vector<JunitCase> tests;
  // Otherwise a run that judged nothing would show green.
  if (report.verdict() == Verdict::incomplete || report.verdict() == Verdict::nothing_to_judge) {
    tests.push_back({"capture", name(report.verdict()), "error", verdict_reason(report)});
  }
  for (const auto& test : report.cases) tests.push_back(junit_case(test));
  const auto findings = fold_findings(report.result);
  for (const auto& rule : report.result.rules) tests.push_back(junit_case(rule, report, findings));

  const auto count = [&](std::string_view element) {
    return std::ranges::count(tests, element, &JunitCase::element);
  };
  const auto totals = fmt::format(R"(tests="{}" failures="{}" errors="{}")", tests.size(),
                                  count("failure"), count("error"));
  auto xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"msnip\" {0}>\n"
      "  <testsuite name=\"{1}\" {0} skipped=\"{2}\" time=\"0\">\n",
      totals, markup(input_names(report.capture)), count("skipped"));
  for (const auto& test : tests) xml += case_xml(test);
  xml += "    <system-out>" + markup(traffic_text(report)) + "\n";
  for (const auto& warning : report.warnings()) xml += markup(warning) + "\n";
  for (const auto& hint : report.result.hints) xml += markup(hint) + "\n";
  return xml + "</system-out>\n  </testsuite>\n</testsuites>\n";
}

}  // namespace msnip::cli
