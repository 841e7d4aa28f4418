#include "cli/report/wording.hpp"

#include <algorithm>
#include <map>

#include "src/wire/text.hpp"

namespace msnip::cli {
namespace {

std::string comma_list(const std::vector<std::string>& parts) {
  return fmt::to_string(fmt::join(parts, ", "));
}

std::string finding_tally(const RunReport& report) {
  std::vector<std::string> parts;
  for (const auto severity : {Severity::error, Severity::warning, Severity::note}) {
    const auto count = std::ranges::count(report.result.findings, severity, &Finding::severity);
    if (count == 0 && severity == Severity::error) parts.emplace_back("no errors");
    if (count == 0) continue;
    parts.push_back(counted(static_cast<std::uint64_t>(count), name(severity)));
    if (report.strict && severity == Severity::warning) parts.back() += " (strict)";
  }
  return comma_list(parts);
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
  auto reason = finding_tally(report);
  if (!report.cases.empty()) reason = case_tally(report.cases) + "; in the traffic, " + reason;
  if (report.verdict() == Verdict::incomplete) return "stopped early; so far " + reason;
  if (report.verdict() != Verdict::nothing_to_judge || !report.cases.empty()) return reason;
  const MessageCounts& messages = report.result.messages;
  if (messages.msnip + messages.dwr > 0) return "no selected rule could be decided";
  return "no MSNIP or DWR message" + (report.result.findings.empty() ? "" : "; " + reason);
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
  return {{{"msnip", "MSNIP", counts.msnip},
           {"mrd", "router discovery", counts.mrd},
           {"dwr", "DWR", counts.dwr},
           {"igmp", "IGMP", counts.igmp},
           {"mld", "MLD", counts.mld},
           {"pim", "PIM", counts.pim}}};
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
  const bool stopped = report.verdict() == Verdict::incomplete;
  if (other > 0) parts.push_back(fmt::format("{} other{}", other, stopped ? " or not judged" : ""));
  return fmt::format("{} ({})", text, comma_list(parts));
}

std::string rule_tally(const Result& result) {
  std::map<RuleVerdict, std::size_t, std::greater<>> counts;
  for (const auto& rule : result.rules) ++counts[rule.verdict];
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [verdict, count] : counts) {
    parts.push_back(fmt::format("{} {}", count, name(verdict)));
  }
  return comma_list(parts);
}

std::string culprit_text(const Finding& finding) {
  if (finding.count == 1) return finding.subject.to_string();
  return fmt::format("{}, {} times", finding.subject, finding.count);
}

Facts facts_of(const Finding& finding, const CaptureSummary& capture) {
  auto frames = frames_text(finding.frames, capture);
  if (finding.frames.size() == Finding::max_frames && finding.count > Finding::max_frames) {
    frames += ", ...";
  }
  Facts facts{{"expected", finding.expected},
              {"observed", finding.observed},
              {finding.frames.size() == 1 ? "frame" : "frames", frames},
              {"link", capture.links.size() > 1 ? link_name(finding.link, capture) : ""},
              {"section", finding.reference}};
  std::erase_if(facts, [](const auto& fact) { return fact.second.empty(); });
  return facts;
}

Facts facts_of(const TestCase& test) {
  return {{"stimulus", test.stimulus},
          {"expected", test.expected},
          {"observed", test.observed},
          {"section", test.section}};
}

std::vector<ShownFinding> fold_findings(const Result& result) {
  constexpr std::size_t per_rule = 10;
  struct Seen {
    std::size_t count = 0;
    std::size_t last_shown = 0;
  };
  std::map<const Rule*, Seen> seen;
  std::vector<ShownFinding> shown;
  for (const auto& finding : result.findings) {
    auto& rule = seen[finding.rule];
    if (rule.count++ < per_rule) {
      rule.last_shown = shown.size();
      shown.push_back({&finding});
    } else {
      ++shown[rule.last_shown].left_out;
    }
  }
  return shown;
}

std::string left_out_text(const ShownFinding& shown) {
  return fmt::format("Left out: {} with a {} finding. --format json lists them all.",
                     counted(shown.left_out, "more node"), shown.finding->rule->id);
}

}  // namespace msnip::cli
