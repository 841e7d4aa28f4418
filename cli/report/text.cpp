#include <algorithm>

#include "cli/output/escape.hpp"
#include "cli/output/wrap.hpp"
#include "cli/report/membership.hpp"
#include "cli/report/roster.hpp"
#include "cli/report/verdict_table.hpp"
#include "cli/report/wording.hpp"
#include "src/wire/text.hpp"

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

std::string case_lines(const std::vector<TestCase>& cases, bool colour) {
  std::string text;
  std::size_t unfinished = 0;
  for (const auto& test : cases) {
    if (test.concluded) text += "\n" + text_case(test, colour);
    unfinished += test.concluded ? 0 : 1;
  }
  if (unfinished == 0) return text;
  return text + fmt::format("\nThe run ended before {} did.\n", counted(unfinished, "case"));
}

std::string verdict_lines(const RunReport& report, bool colour) {
  const auto table = verdict_table(report);
  constexpr std::string_view heading = "Rules and devices";
  auto width = heading.size();
  for (const auto& rows : table) {
    width = std::max(width, rows.rule->id.size());
    for (const auto& row : rows.devices) width = std::max(width, row.device.size() + 2);
  }
  const auto line = [&](std::string_view first, std::string_view verdict, const auto& cells) {
    return fmt::format("{:{}}  {:13}{:>9}{:>9}{:>9}{:>14}", printable(first), width, verdict,
                       cells[0], cells[1], cells[2], cells[3]);
  };
  auto text = paint(line(heading, "verdict", occasion_titles), ink::bold, colour) + "\n";
  for (const auto& rows : table) {
    text += fmt::format("{:{}}  {}{}\n", rows.rule->id, width, name(rows.verdict),
                        rows.waived ? ", waived" : "");
    for (const auto& row : rows.devices) {
      text += line("  " + row.device, name(row.verdict), occasion_counts(row.occasions)) + "\n";
    }
  }
  return text;
}

}  // namespace

std::string text_finding(const ShownFinding& shown, const CaptureSummary& capture, bool colour) {
  const auto& finding = *shown.finding;
  constexpr std::array inks{ink::cyan, ink::yellow, ink::red};
  const auto level = finding.waiver ? Severity::note : finding.severity;
  auto text = fmt::format("{} {}: {}\n{}{}",
                          paint(standing(shown), inks.at(static_cast<std::size_t>(level)), colour),
                          paint(finding.rule->id, ink::bold, colour), culprit_text(finding),
                          paragraph("  ", finding.message), fact_lines(facts_of(shown, capture)));
  return shown.left_out > 0 ? text + "\n" + left_out_text(shown) + "\n" : text;
}

std::string text_section(const Section& section, bool colour) {
  auto text = paint(section.title, ink::bold, colour) + "\n";
  // Not wrapped, because they hold commands to copy.
  for (const auto& line : section.lines) text += "  " + printable(line) + "\n";
  return text;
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
  auto text = paint(verdict_word(verdict), inks.at(static_cast<std::size_t>(verdict)), colour) +
              ": " + verdict_reason(report) + "\n";
  for (const auto& caveat : caveats(report)) text += printable(caveat) + "\n";
  text += fmt::format("{}: {}\n{}\n", printable(input_names(report.capture)), traffic_text(report),
                      printable(settings_text(report)));
  for (const auto& roster : rosters(report)) text += "\n" + roster_lines(roster, colour);
  for (const auto& link : membership_sections(report)) text += "\n" + text_section(link, colour);
  text += case_lines(report.cases, colour);
  const auto findings = fold_findings(report);
  for (const auto& shown : findings) text += "\n" + text_finding(shown, report.capture, colour);
  for (const auto& section : sections(report)) text += "\n" + text_section(section, colour);
  if (report.verbose) text += "\n" + verdict_lines(report, colour);
  if (verdict == Verdict::nothing_to_judge) return text;
  text += fmt::format("\nRules: {}{}\n", rule_tally(report.result),
                      report.verbose ? "" : " (-v lists them)");
  if (findings.empty()) return text;
  return text +
         fmt::format("To have one explained: msnip rules {}\n", findings.front().finding->rule->id);
}

}  // namespace msnip::cli
