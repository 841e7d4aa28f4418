#include <algorithm>

#include "cli/output/escape.hpp"
#include "cli/report/wording.hpp"
#include "src/wire/text.hpp"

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

bool fails_run(const Finding& finding, const RunReport& report) {
  return !finding.waiver &&
         finding.severity >= (report.strict ? Severity::warning : Severity::error);
}

JunitCase junit_case(const RuleResult& rule, const RunReport& report,
                     const std::vector<ShownFinding>& findings) {
  const auto id = rule.rule->id;
  JunitCase test{id.substr(0, id.find('.')), id};
  if (rule.verdict < RuleVerdict::pass) {
    test.element = "skipped";
    test.message = name(rule.verdict);
  }
  bool explained = false;
  for (const auto& shown : findings) {
    const auto& finding = *shown.finding;
    if (finding.rule != rule.rule) continue;
    test.details += (test.details.empty() ? "" : "\n") + text_finding(shown, report.capture, false);
    if (explained) continue;
    if (fails_run(finding, report)) {
      test.element = "failure";
      test.message = culprit_text(finding) + ": " + finding.message;
    } else if (finding.waiver) {
      test.element = "skipped";
      test.message = fmt::format("waived for {}: {}", finding.subject, *finding.waiver);
    } else if (shown.excuse != nullptr) {
      test.message +=
          fmt::format(": {} is excused if {}", finding.subject, shown.excuse->assumption);
    } else {
      continue;
    }
    explained = true;
  }
  return test;
}

/// All that belongs to no one rule.
std::string suite_output(const RunReport& report) {
  auto text = verdict_word(report.verdict()) + ": " + verdict_reason(report) + "\n";
  for (const auto& caveat : caveats(report)) text += printable(caveat) + "\n";
  text += traffic_text(report) + "\n" + printable(settings_text(report)) + "\n";
  for (const auto& section : sections(report)) text += "\n" + text_section(section, false);
  return text;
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
  const auto output = suite_output(report);
  // Otherwise a run that judged nothing would show green.
  if (report.verdict() == Verdict::incomplete || report.verdict() == Verdict::nothing_to_judge) {
    tests.push_back({"capture", name(report.verdict()), "error", verdict_reason(report), output});
  }
  for (const auto& test : report.cases) tests.push_back(junit_case(test));
  const auto findings = fold_findings(report);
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
  return xml + "    <system-out>" + xml_lines(output) +
         "</system-out>\n  </testsuite>\n</testsuites>\n";
}

}  // namespace msnip::cli
