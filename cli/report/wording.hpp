#pragma once

// The phrases that the formats share. None is escaped.

#include <array>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "cli/report/run_report.hpp"

namespace msnip::cli {

/// Labelled values, such as "expected" and "121 s".
using Facts = std::vector<std::pair<std::string_view, std::string>>;

struct FilePosition {
  std::string_view file;
  FrameNumber frame;  ///< as Wireshark numbers it in that file
};

FilePosition locate(FrameNumber frame, const CaptureSummary& capture);
/// Such as "11, 13", or with several files "11, 13 in a.pcap; 2 in b.pcap".
std::string frames_text(std::span<const FrameNumber> frames, const CaptureSummary& capture);
std::string link_name(LinkId link, const CaptureSummary& capture);
/// Such as "FAIL".
std::string verdict_word(Verdict verdict);
/// Such as "3 errors, 1 note".
std::string verdict_reason(const RunReport& report);
/// What the verdict leaves open, a line each, such as "Not covered: no Report was seen".
std::vector<std::string> caveats(const RunReport& report);
/// Such as "msnip 1.0.0 with --strict --tolerance 2s".
std::string settings_text(const RunReport& report);
/// The files that were read.
std::string input_names(const CaptureSummary& capture);
/// Such as "55 packets (10 MSNIP, 6 MLD, 39 other)".
std::string traffic_text(const RunReport& report);
/// Whether the rule was broken, but every error and warning of it has a waiver.
bool is_waived(const RuleResult& rule, const Result& result);
/// Such as "3 fail, 20 pass, 4 not-exercised".
std::string rule_tally(const Result& result);

struct MessageCount {
  Protocol protocol;
  std::string_view title;
  std::uint64_t frames;
};
std::array<MessageCount, 6> message_counts(const MessageCounts& counts);

/// Those that text, JUnit and HTML print after the findings. None is empty.
std::vector<Section> sections(const RunReport& report);

/// "excused", "waived", or else the severity.
std::string_view standing(const ShownFinding& shown);
/// Such as "192.0.2.1, 6 times".
std::string culprit_text(const Finding& finding);
Facts facts_of(const ShownFinding& shown, const CaptureSummary& capture);
Facts facts_of(const TestCase& test);

/// The first few of each rule: findings, then those that are waived, then excuses.
std::vector<ShownFinding> fold_findings(const RunReport& report);
std::string left_out_text(const ShownFinding& shown);

}  // namespace msnip::cli
