#include <fmt/format.h>

#include <algorithm>

#include "cli/output/escape.hpp"
#include "cli/output/wrap.hpp"
#include "cli/report/roster.hpp"
#include "cli/report/wording.hpp"

namespace msnip::cli {
namespace {

/// ECMA-48's graphic renditions.
namespace ink {
constexpr std::string_view bold = "1";
constexpr std::string_view red = "1;31";
constexpr std::string_view green = "1;32";
constexpr std::string_view yellow = "1;33";
constexpr std::string_view cyan = "1;36";
}  // namespace ink

std::string paint(std::string_view text, std::string_view rendition, bool colour) {
  return colour ? fmt::format("\x1b[{}m{}\x1b[0m", rendition, printable(text)) : printable(text);
}

std::string paragraph(std::string_view lead, std::string_view text) {
  return wrap(lead, printable(text));
}

std::string fact_lines(const Facts& facts) {
  std::string text;
  for (const auto& [label, value] : facts) text += paragraph(fmt::format("  {:10}", label), value);
  return text;
}

std::string roster_lines(const Roster& roster, bool colour) {
  std::size_t address_width = 0;
  std::size_t roles_width = 0;
  for (const auto& row : roster.rows) {
    address_width = std::max(address_width, row.address.size());
    roles_width = std::max(roles_width, row.roles.size());
  }
  auto text = paint(roster.title, ink::bold, colour) + "\n";
  for (const auto& row : roster.rows) {
    auto line = fmt::format("  {:{}}  {:{}}  {}", row.address, address_width, row.roles,
                            roles_width, row.details);
    text += line.erase(line.find_last_not_of(' ') + 1) + "\n";
  }
  for (const auto& remark : roster.remarks) text += paragraph("  ", remark);
  return text;
}

std::string bullet_lines(std::string_view title, const std::vector<std::string>& items,
                         bool colour) {
  if (items.empty()) return "";
  auto text = "\n" + paint(title, ink::bold, colour) + "\n";
  // Not wrapped, because they hold commands to copy.
  for (const auto& item : items) text += "  " + printable(item) + "\n";
  return text;
}

}  // namespace

std::string text_finding(const Finding& finding, const CaptureSummary& capture, bool colour) {
  constexpr std::array inks{ink::cyan, ink::yellow, ink::red};
  return fmt::format(
      "{} {}: {}\n{}{}",
      paint(name(finding.severity), inks.at(static_cast<std::size_t>(finding.severity)), colour),
      paint(finding.rule->id, ink::bold, colour), culprit_text(finding),
      paragraph("  ", finding.message), fact_lines(facts_of(finding, capture)));
}

std::string text_case(const TestCase& test, bool colour) {
  constexpr std::array inks{ink::green, ink::red, ink::yellow, ink::cyan};
  return fmt::format(
      "{} {}\n{}",
      paint(name(test.outcome), inks.at(static_cast<std::size_t>(test.outcome)), colour),
      paint(test.id, ink::bold, colour), fact_lines(facts_of(test)));
}

std::string text_report(const RunReport& report, bool colour) {
  const auto verdict = report.verdict();
  constexpr std::array inks{ink::green, ink::red, ink::yellow, ink::yellow};
  auto text = fmt::format(
      "{}: {}\n{}: {}\n",
      paint(verdict_word(verdict), inks.at(static_cast<std::size_t>(verdict)), colour),
      verdict_reason(report), printable(input_names(report.capture)), traffic_text(report));
  for (const auto& roster : rosters(report)) text += "\n" + roster_lines(roster, colour);
  for (const auto& test : report.cases) text += "\n" + text_case(test, colour);
  for (const auto& shown : fold_findings(report.result)) {
    text += "\n" + text_finding(*shown.finding, report.capture, colour);
    if (shown.left_out > 0) text += "\n" + left_out_text(shown) + "\n";
  }
  text += bullet_lines("Capture warnings", report.warnings(), colour);
  text += bullet_lines("Hints", report.result.hints, colour);
  if (verdict == Verdict::nothing_to_judge) return text;
  text += "\nRules: " + rule_tally(report.result) + "\n";
  if (report.result.findings.empty()) return text;
  return text + fmt::format("To have one explained: msnip rules {}\n",
                            report.result.findings.front().rule->id);
}

}  // namespace msnip::cli
