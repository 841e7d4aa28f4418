#include "cli/report/wording.hpp"

#include <algorithm>
#include <map>

#include "cli/help.hpp"
#include "cli/output/escape.hpp"
#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

std::string comma_list(const std::vector<std::string>& parts) {
  return fmt::to_string(fmt::join(parts, ", "));
}

std::string finding_tally(const RunReport& report) {
  std::map<std::string_view, std::uint64_t> counts;
  for (const auto& finding : report.result.findings) ++counts[standing(finding)];
  std::vector<std::string> parts;
  for (const auto severity : {Severity::error, Severity::warning, Severity::note}) {
    const auto count = counts[name(severity)];
    if (count == 0 && severity == Severity::error) parts.emplace_back("no errors");
    if (count == 0) continue;
    parts.push_back(counted(count, name(severity)));
    if (report.strict && severity == Severity::warning) parts.back() += " (strict)";
  }
  if (const auto waived = counts["waived"]; waived > 0) {
    parts.push_back(fmt::format("{} waived", waived));
  }
  if (const auto excused = report.result.excuses.size(); excused > 0) {
    parts.push_back(fmt::format("{} excused", excused));
  }
  return comma_list(parts);
}

std::string nothing_reason(const RunReport& report) {
  std::vector<std::string_view> asked;
  for (const auto& count : message_counts(report.result.messages)) {
    if (std::ranges::count(report.profile.settings.protocols, count.protocol) == 0) continue;
    if (count.frames > 0) return "no selected rule could be decided";
    asked.push_back(count.title);
  }
  return fmt::format("no {} message{}", fmt::join(asked, " or "),
                     report.result.findings.empty() ? "" : "; " + finding_tally(report));
}

std::string flag_text(const ShownSetting& setting) {
  if (const auto* on = std::get_if<bool>(&setting.content)) {
    return (*on ? "--" : "--no-") + setting.name;
  }
  const auto* word = std::get_if<std::string>(&setting.content);
  const auto words =
      word != nullptr ? std::vector{*word} : std::get<std::vector<std::string>>(setting.content);
  std::string text;
  for (const auto& each : words) {
    text += fmt::format("{}--{} {}", text.empty() ? "" : " ", setting.name, shell_word(each));
  }
  return text;
}

/// Adds the first `most` of each rule among the items that `wanted` takes.
void fold_into(std::vector<ShownFinding>& shown, const auto& items, std::size_t most,
               const auto& wanted) {
  struct Seen {
    std::size_t count = 0;
    std::size_t last_shown = 0;
  };
  std::map<const Rule*, Seen> seen;
  for (const auto& item : items) {
    if (!wanted(item)) continue;
    auto& rule = seen[item.rule];
    if (rule.count++ < most) {
      rule.last_shown = shown.size();
      shown.emplace_back(item);
    } else {
      ++shown[rule.last_shown].left_out;
    }
  }
}

std::string case_tally(const std::vector<TestCase>& cases) {
  const auto count = [&](TestCase::Outcome outcome) {
    return std::ranges::count(cases, outcome, &TestCase::outcome);
  };
  using enum TestCase::Outcome;
  const auto rest =
      count(not_applicable) > 0 ? fmt::format(", {} not applicable", count(not_applicable)) : "";
  return fmt::format("of {}, {} passed, {} failed, {} inconclusive{}",
                     counted(cases.size(), "case"), count(pass), count(fail), count(inconclusive),
                     rest);
}

}  // namespace

FilePosition locate(FrameNumber frame, const CaptureSummary& capture) {
  const auto next =
      std::ranges::upper_bound(capture.files, frame, {}, &CaptureSummary::File::first_frame);
  if (next == capture.files.begin()) return {"", frame};
  return {next[-1].name, frame - next[-1].first_frame + 1};
}

std::string frames_text(std::span<const FrameNumber> frames, const CaptureSummary& capture) {
  if (capture.files.size() < 2) return fmt::to_string(fmt::join(frames, ", "));
  std::string text;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const auto position = locate(frames[i], capture);
    const bool last = i + 1 == frames.size();
    text += std::to_string(position.frame);
    if (!last && locate(frames[i + 1], capture).file == position.file) {
      text += ", ";
    } else {
      text += fmt::format(" in {}{}", position.file, last ? "" : "; ");
    }
  }
  return text;
}

std::string link_name(LinkId link, const CaptureSummary& capture) {
  const bool named = link < capture.links.size() && !capture.links[link].empty();
  return named ? capture.links[link] : fmt::format("link {}", link);
}

std::string verdict_word(Verdict verdict) {
  std::string word(name(verdict));
  for (char& c : word) c = c == '-' ? ' ' : static_cast<char>(c - 'a' + 'A');
  return word;
}

std::string verdict_reason(const RunReport& report) {
  const auto verdict = report.verdict();
  if (verdict == Verdict::nothing_to_judge && report.cases.empty()) return nothing_reason(report);
  auto reason = finding_tally(report);
  if (!report.cases.empty()) reason = case_tally(report.cases) + "; in the traffic, " + reason;
  return verdict == Verdict::incomplete ? "not all could be judged; so far " + reason : reason;
}

std::vector<std::string> caveats(const RunReport& report) {
  std::vector<std::string> lines;
  lines.reserve(report.result.unjudged.size());
  for (const auto& reason : report.result.unjudged) lines.push_back("Not judged: " + reason);
  if (report.verdict() == Verdict::pass && !report.result.uncovered.empty()) {
    lines.push_back(fmt::format("Not covered: {}", fmt::join(report.result.uncovered, "; ")));
  }
  if (report.verdict() == Verdict::nothing_to_judge && !report.result.hints.empty()) {
    lines.push_back("Hint: " + report.result.hints.front());
  }
  if (report.next_command) lines.push_back("To judge what it does hold: " + *report.next_command);
  return lines;
}

std::string settings_text(const RunReport& report) {
  std::vector<std::string> parts;
  for (const auto& setting : changed_settings(report.profile)) parts.push_back(flag_text(setting));
  if (const auto waivers = report.profile.settings.waivers.size(); waivers > 0) {
    parts.push_back((parts.empty() ? "" : "and ") + counted(waivers, "waiver"));
  }
  if (parts.empty()) parts.emplace_back("default settings");
  return fmt::format("{} with {}", version_line(), fmt::join(parts, " "));
}

std::string input_names(const CaptureSummary& capture) {
  const auto& files = capture.files;
  if (files.size() > 3) {
    return fmt::format("{} files, {} to {}", files.size(), files.front().name, files.back().name);
  }
  std::vector<std::string> names;
  names.reserve(files.size());
  for (const auto& file : files) names.push_back(file.name);
  return names.empty() ? "live traffic" : comma_list(names);
}

std::array<MessageCount, 6> message_counts(const MessageCounts& counts) {
  return {{{Protocol::msnip, "MSNIP", counts.msnip},
           {Protocol::mrd, "router discovery", counts.mrd},
           {Protocol::dwr, "DWR", counts.dwr},
           {Protocol::igmp, "IGMP", counts.igmp},
           {Protocol::mld, "MLD", counts.mld},
           {Protocol::pim, "PIM", counts.pim}}};
}

std::string traffic_text(const RunReport& report) {
  std::vector<std::string> parts;
  auto other = report.capture.packets;
  for (const auto& count : message_counts(report.result.messages)) {
    if (count.frames > 0) parts.push_back(fmt::format("{} {}", count.frames, count.title));
    other -= std::min(other, count.frames);
  }
  auto text = counted(report.capture.packets, "packet");
  if (parts.empty()) return other == 0 ? text : text + ", none of them multicast signalling";
  const bool stopped = !report.result.unjudged.empty();
  if (other > 0) parts.push_back(fmt::format("{} other{}", other, stopped ? " or not judged" : ""));
  return fmt::format("{} ({})", text, comma_list(parts));
}

bool is_waived(const RuleResult& rule, const Result& result) {
  return rule.verdict > RuleVerdict::pass &&
         std::ranges::none_of(result.findings, [&](const Finding& finding) {
           return finding.rule == rule.rule && finding.severity > Severity::note && !finding.waiver;
         });
}

std::string rule_tally(const Result& result) {
  std::map<RuleVerdict, std::size_t, std::greater<>> counts;
  std::size_t waived = 0;
  for (const auto& rule : result.rules) ++(is_waived(rule, result) ? waived : counts[rule.verdict]);
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [verdict, count] : counts) {
    parts.push_back(fmt::format("{} {}", count, name(verdict)));
  }
  if (waived > 0) parts.push_back(fmt::format("{} waived", waived));
  return comma_list(parts);
}

std::vector<Section> sections(const RunReport& report) {
  const auto& result = report.result;
  auto warnings = report.warnings();
  for (const auto& reason : result.unjudged) {  // caveats() has them
    std::erase_if(warnings, [&](const std::string& line) { return line.ends_with(reason); });
  }
  std::vector<std::string> waivers;
  waivers.reserve(result.unused_waivers.size());
  for (const auto& [rule, device, reason] : result.unused_waivers) {
    waivers.push_back(fmt::format("{} on {}: {}", rule, device, reason));
  }
  std::vector<Section> all{{"Waivers that match no finding", waivers},
                           {"Setting warnings", report.setting_warnings},
                           {"Capture warnings", warnings},
                           {"Hints", result.hints}};
  std::erase_if(all, [](const Section& section) { return section.lines.empty(); });
  return all;
}

std::string_view standing(const ShownFinding& shown) {
  if (shown.excuse != nullptr) return "excused";
  return shown.finding->waiver ? "waived" : name(shown.finding->severity);
}

std::string culprit_text(const Finding& finding) {
  if (finding.count == 1) return finding.subject.to_string();
  return fmt::format("{}, {} times", finding.subject, finding.count);
}

Facts facts_of(const ShownFinding& shown, const CaptureSummary& capture) {
  const auto& finding = *shown.finding;
  const bool aliased = finding.device != finding.subject && !finding.device.is_unspecified();
  auto frames = frames_text(finding.frames, capture);
  if (finding.frames.size() == Finding::max_frames && finding.count > Finding::max_frames) {
    frames += ", ...";
  }
  Facts facts{{"expected", finding.expected},
              {"observed", finding.observed},
              {finding.frames.size() == 1 ? "frame" : "frames", frames},
              {"device", aliased ? finding.device.to_string() : ""},
              {"link", capture.links.size() > 1 ? link_name(finding.link, capture) : ""},
              {"section", finding.reference}};
  if (shown.excuse != nullptr) {
    facts.emplace_back("assumed", shown.excuse->assumption);
    facts.emplace_back("to settle", shown.excuse->remedy);
  } else if (finding.waiver) {
    facts.emplace_back("level", name(finding.severity));
    facts.emplace_back("waiver", *finding.waiver);
  }
  std::erase_if(facts, [](const auto& fact) { return fact.second.empty(); });
  return facts;
}

Facts facts_of(const TestCase& test) {
  return {{"stimulus", test.stimulus},
          {"expected", test.expected},
          {"observed", test.observed},
          {"section", test.section}};
}

std::vector<ShownFinding> fold_findings(const RunReport& report) {
  constexpr std::size_t per_rule = 10;
  constexpr std::size_t excuses_per_rule = 3;
  const auto& result = report.result;
  std::vector<ShownFinding> shown;
  fold_into(shown, result.findings, per_rule, [](const Finding& one) { return !one.waiver; });
  fold_into(shown, result.findings, per_rule, [](const Finding& one) { return !!one.waiver; });
  fold_into(shown, result.excuses, report.verbose ? per_rule : excuses_per_rule,
            [](const Excuse& /*any*/) { return true; });
  return shown;
}

std::string left_out_text(const ShownFinding& shown) {
  const bool waived = shown.finding->waiver.has_value();
  return fmt::format("Left out: {} with a {}{} {}. --format json lists them all.",
                     counted(shown.left_out, "more node"), waived ? "waived " : "",
                     shown.finding->rule->id, shown.excuse != nullptr ? "excuse" : "finding");
}

}  // namespace msnip::cli
