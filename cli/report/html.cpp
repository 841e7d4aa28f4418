#include <utility>

#include "cli/output/escape.hpp"
#include "cli/report/figures.hpp"
#include "cli/report/html_style.hpp"
#include "cli/report/membership.hpp"
#include "cli/report/roster.hpp"
#include "cli/report/verdict_table.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

std::string html_tag(std::string_view word) {
  return fmt::format(R"(<span class="tag {0}">{0}</span>)", word);
}

std::string html_facts(const Facts& facts) {
  std::string html = "<dl>";
  for (const auto& [label, value] : facts) {
    html += fmt::format("<dt>{}</dt><dd>{}</dd>", label, markup(value));
  }
  return html + "</dl>";
}

std::string html_section(const Section& section) {
  auto html = fmt::format("<h2>{}</h2><div class=\"card\"><ul>\n", markup(section.title));
  for (const auto& line : section.lines) html += "<li>" + markup(line) + "</li>\n";
  return html + "</ul></div>\n";
}

std::string html_cases(const std::vector<TestCase>& cases) {
  if (cases.empty()) return "";
  std::string html = "<h2>Test cases</h2>\n";
  using enum TestCase::Outcome;
  for (const auto outcome : {fail, inconclusive, pass, not_applicable}) {
    for (const auto& test : cases) {
      if (test.outcome != outcome) continue;
      auto outcome_facts = facts_of(test);
      outcome_facts.erase(outcome_facts.begin());  // the stimulus has its own column
      html += fmt::format("<article class=\"{}\"><h3>{} {}</h3><p>{}</p>{}</article>\n",
                          name(outcome), html_tag(name(outcome)), markup(test.id),
                          markup(test.stimulus), html_facts(outcome_facts));
    }
  }
  return html;
}

std::string link_to_figure(std::size_t finding, const std::vector<Figure>& figures) {
  for (std::size_t i = 0; i < figures.size(); ++i) {
    if (!figures[i].marks.contains(finding)) continue;
    return fmt::format(R"(<a href="#{}">Timeline</a>)", row_anchor(i, finding));
  }
  return "";
}

/// The findings, or else the excuses.
std::string html_findings(const std::vector<ShownFinding>& findings, bool excuses,
                          const Figures& figures, const CaptureSummary& capture) {
  std::string html;
  std::string left_out;
  for (std::size_t i = 0; i < findings.size(); ++i) {
    const auto& shown = findings[i];
    if ((shown.excuse != nullptr) != excuses) continue;
    const auto& finding = *shown.finding;
    // Who it was stands under the rule, which leaves the other facts in pairs.
    auto who = culprit_text(finding);
    Facts facts;
    for (const auto& fact : facts_of(shown, capture)) {
      if (fact.first == "device" || fact.first == "link") {
        who += fmt::format("<br>{} {}", fact.first, markup(fact.second));
      } else {
        facts.push_back(fact);
      }
    }
    html += fmt::format(
        R"(<article id="{0}" class="{1}"><h3>{2} <a href="#rule-{3}">{3}</a> <small>{4}</small></h3>)"
        "<p>{5} {7}</p>{6}</article>\n",
        finding_anchor(i), standing(shown), html_tag(standing(shown)), finding.rule->id, who,
        markup(finding.message), html_facts(facts), link_to_figure(i, figures.drawn));
    if (shown.left_out > 0) left_out += "<p>" + left_out_text(shown) + "</p>\n";
  }
  if (html.empty()) return html;
  return fmt::format(
      "<h2>{}</h2>\n{}{}",
      excuses ? "Excused <small>These look wrong, and are right only under an assumption.</small>"
              : "Findings",
      html, left_out);
}

std::string window_text(const Figure& figure) {
  const auto& [start, end] = figure.capture;
  if (figure.window.from == start && figure.window.until == end) return "";
  return fmt::format("only {} to {} of {} is drawn", seconds_text(figure.window.from - start),
                     seconds_text(figure.window.until - start), seconds_text(end - start));
}

std::string html_figures(const Figures& figures, const std::vector<ShownFinding>& findings,
                         const RunReport& report) {
  if (figures.drawn.empty()) return "";
  std::string html = "<h2>Timelines <small>Point at a mark for its time and frame.</small></h2>\n";
  if (figures.channels_left_out > 0 || report.timeline->overflowed()) {
    html += fmt::format("<p>Channels with findings come first. Left out: {}{}.</p>\n",
                        report.timeline->overflowed() ? "over " : "",
                        counted(figures.channels_left_out, "channel"));
  }
  for (std::size_t i = 0; i < figures.drawn.size(); ++i) {
    const auto& figure = figures.drawn[i];
    html += fmt::format("<figure><figcaption>{} <small>{}</small></figcaption>\n{}</figure>\n",
                        markup(figure.title), window_text(figure),
                        figure_html(figure, i, findings, report));
  }
  return html;
}

std::string html_rosters(const RunReport& report) {
  std::string html;
  for (const auto& roster : rosters(report)) {
    html += fmt::format("<div class=\"card\"><h3>{}</h3><table>\n", markup(roster.title));
    for (const auto& row : roster.rows) {
      html += fmt::format("<tr><td><code>{}</code></td><td>{}</td><td>{}</td></tr>\n", row.address,
                          markup(row.roles), markup(row.details));
    }
    html += "</table>";
    for (const auto& remark : roster.remarks) html += "<p>" + markup(remark) + "</p>";
    html += "</div>\n";
  }
  return html.empty() ? html : "<h2>Who was there</h2>\n" + html;
}

std::string html_devices(const RuleRows& rows) {
  if (rows.devices.empty()) return "";
  auto html =
      fmt::format("<table class=\"counts\"><tr><th>device</th><th>verdict</th><th>{}</th></tr>",
                  fmt::join(occasion_titles, "</th><th>"));
  for (const auto& row : rows.devices) {
    html += fmt::format("<tr><td><code>{}</code></td><td>{}</td><td>{}</td></tr>",
                        markup(row.device), html_tag(name(row.verdict)),
                        fmt::join(occasion_counts(row.occasions), "</td><td>"));
  }
  return html + "</table>";
}

std::string html_rule(const RuleRows& rows) {
  const auto& rule = *rows.rule;
  return fmt::format(
      "<tr id=\"rule-{0}\"><td><code>{0}</code></td><td>{1}</td>"
      "<td><details{2}><summary>{3}</summary><p>{4}</p><small>{5}</small>{6}</details></td></tr>\n",
      rule.id, html_tag(name(rows.verdict)) + (rows.waived ? " " + html_tag("waived") : ""),
      rows.verdict != RuleVerdict::pass && !rows.devices.empty() ? " open" : "", markup(rule.title),
      markup(rule.explanation), markup(fmt::to_string(fmt::join(references(rule), "; "))),
      html_devices(rows));
}

std::string html_rules(const RunReport& report) {
  std::string judged;
  std::string unexercised;
  std::string inapplicable;
  for (const auto& rows : verdict_table(report)) {
    auto& part = rows.verdict == RuleVerdict::not_applicable  ? inapplicable
                 : rows.verdict == RuleVerdict::not_exercised ? unexercised
                                                              : judged;
    part += html_rule(rows);
  }
  auto html = fmt::format("<h2>Rules <small>{}</small></h2>\n", rule_tally(report.result));
  constexpr std::string_view head = "<tr><th>rule</th><th>verdict</th><th>looks for</th></tr>";
  if (!judged.empty()) {
    html += fmt::format("<div class=\"card\"><table>{}\n{}</table></div>\n", head, judged);
  }
  for (const auto& [title, rows] : {std::pair("Rules that never came up", unexercised),
                                    std::pair("Rules that do not apply", inapplicable)}) {
    if (rows.empty()) continue;
    html +=
        fmt::format("<details class=\"card\"><summary>{}</summary><table>\n{}</table></details>\n",
                    title, rows);
  }
  return html;
}

std::string html_header(const RunReport& report) {
  auto html = fmt::format("<header class=\"{}\"><h1><b>{}</b> {}</h1>", name(report.verdict()),
                          verdict_word(report.verdict()), verdict_reason(report));
  for (const auto& caveat : caveats(report)) html += "<p>" + markup(caveat) + "</p>";
  return html + fmt::format("<p class=\"faint\">{}: {}<br>{}</p></header>\n",
                            markup(input_names(report.capture)), traffic_text(report),
                            markup(settings_text(report)));
}

}  // namespace

std::string html_report(const RunReport& report) {
  const auto findings = fold_findings(report);
  const auto figures = report.timeline != nullptr
                           ? choose_figures(*report.timeline, findings, report.capture)
                           : Figures{};
  auto html =
      fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}: {1}</title>
<style>{2}</style></head><body>
)",
                  verdict_word(report.verdict()), markup(input_names(report.capture)), html_style);
  html += html_header(report);
  html += html_cases(report.cases);
  for (const bool excuses : {false, true}) {
    html += html_findings(findings, excuses, figures, report.capture);
  }
  for (const auto& section : sections(report)) html += html_section(section);
  html += html_figures(figures, findings, report);
  html += membership_figures(report);
  for (const auto& section : membership_sections(report)) html += html_section(section);
  html += html_rosters(report);
  html += html_rules(report);
  return html + "</body></html>\n";
}

}  // namespace msnip::cli
