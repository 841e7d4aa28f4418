#include <algorithm>
#include <cstdlib>

#include "cli/help.hpp"
#include "cli/output/escape.hpp"
#include "cli/report/figures.hpp"
#include "cli/report/html_style.hpp"
#include "cli/report/roster.hpp"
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

std::string html_list(std::string_view title, const std::vector<std::string>& items) {
  if (items.empty()) return "";
  auto html = fmt::format("<h2>{}</h2><div class=\"card\"><ul>\n", title);
  for (const auto& item : items) html += "<li>" + markup(item) + "</li>\n";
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
    if (!figures[i].breaches.contains(finding)) continue;
    return fmt::format(R"(<a href="#{}">Timeline</a>)", row_anchor(i, finding));
  }
  return "";
}

std::string html_findings(const std::vector<ShownFinding>& findings, const Figures& figures,
                          const CaptureSummary& capture) {
  if (findings.empty()) return "";
  std::string html = "<h2>Findings</h2>\n";
  std::string left_out;
  for (std::size_t i = 0; i < findings.size(); ++i) {
    const auto& finding = *findings[i].finding;
    html += fmt::format(
        R"(<article id="{0}" class="{1}"><h3>{2} <a href="#rule-{3}">{3}</a> <small>{4}</small></h3>)"
        "<p>{5} {7}</p>{6}</article>\n",
        finding_anchor(i), name(finding.severity), html_tag(name(finding.severity)),
        finding.rule->id, culprit_text(finding), markup(finding.message),
        html_facts(facts_of(finding, capture)), link_to_figure(i, figures.drawn));
    if (findings[i].left_out > 0) left_out += "<p>" + left_out_text(findings[i]) + "</p>\n";
  }
  return html + left_out;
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
  std::string html =
      "<h2>Timelines <small>&#9650; TRANSMIT &nbsp; &#9660; HOLD &nbsp; &#9670; finding. "
      "Point at a mark for its time and frame.</small></h2>\n";
  if (figures.channels_left_out > 0 || report.timeline->overflowed()) {
    html += fmt::format("<p>Channels with findings come first. Left out: {}{}.</p>\n",
                        report.timeline->overflowed() ? "over " : "",
                        counted(figures.channels_left_out, "channel"));
  }
  for (std::size_t i = 0; i < figures.drawn.size(); ++i) {
    const auto& figure = figures.drawn[i];
    html += fmt::format("<figure><figcaption>{} <small>{}</small></figcaption>\n{}</figure>\n",
                        markup(figure.title), window_text(figure),
                        figure_svg(figure, i, findings, report.capture));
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

/// A document, and the number of one of its top sections.
using Chapter = std::pair<std::string, long>;

Chapter chapter_of(const Rule& rule) {
  const auto all = references(rule);
  if (all.empty()) return {"Other", 0};
  const auto comma = std::min(all[0].find(','), all[0].size() - 1);
  return {all[0].substr(0, comma), std::strtol(all[0].c_str() + comma + 1, nullptr, 10)};
}

std::string html_rules(const Result& result) {
  std::map<Chapter, std::string> chapters;
  std::vector<std::string> unexercised;
  for (const auto& [rule, verdict] : result.rules) {
    chapters[chapter_of(*rule)] += fmt::format(
        "<tr id=\"rule-{0}\"><td><code>{0}</code></td><td>{1}</td>"
        "<td><details><summary>{2}</summary><p>{3}</p><small>{4}</small></details></td></tr>\n",
        rule->id, html_tag(name(verdict)), markup(rule->title), markup(rule->explanation),
        markup(fmt::to_string(fmt::join(references(*rule), "; "))));
    if (verdict != RuleVerdict::not_exercised) continue;
    unexercised.push_back(fmt::format(R"(<a href="#rule-{0}">{0}</a>)", rule->id));
  }
  auto html = fmt::format("<h2>Rules <small>{}</small></h2>\n", rule_tally(result));
  if (!unexercised.empty()) {
    html += fmt::format("<div class=\"card\"><h3>Never exercised</h3>{}</div>\n",
                        fmt::join(unexercised, ", "));
  }
  for (const auto& [chapter, rows] : chapters) {
    const auto section = chapter.second > 0 ? fmt::format(", section {}", chapter.second) : "";
    html += fmt::format("<div class=\"card\"><h3>{}{}</h3><table>\n{}</table></div>\n",
                        markup(chapter.first), section, rows);
  }
  return html;
}

}  // namespace

std::string html_report(const RunReport& report) {
  const auto findings = fold_findings(report.result);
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
<header class="{3}"><h1><b>{0}</b> {4}</h1><p class="faint">{1}: {5}</p></header>
)",
                  verdict_word(report.verdict()), markup(input_names(report.capture)), html_style,
                  name(report.verdict()), verdict_reason(report), traffic_text(report));
  html += html_cases(report.cases);
  html += html_findings(findings, figures, report.capture);
  html += html_list("Capture warnings", report.warnings());
  html += html_list("Hints", report.result.hints);
  html += html_figures(figures, findings, report);
  html += html_rosters(report);
  html += html_rules(report.result);
  return html + "<footer>" + version_line() + "</footer></body></html>\n";
}

}  // namespace msnip::cli
