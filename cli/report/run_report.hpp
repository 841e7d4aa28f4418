#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cli/settings.hpp"
#include "conformance/active/outcome.hpp"
#include "msnip/conformance/result.hpp"
#include "msnip/replay/capture.hpp"

namespace msnip::cli {

class Timeline;

/// One named case of an active test.
struct TestCase {
  using Outcome = active::Outcome;

  std::string id;
  std::string section;  ///< such as "draft-ietf-magma-msnip-06, 7.2"
  std::string stimulus;
  std::string expected;
  std::string observed;
  Outcome outcome = Outcome::inconclusive;
  bool concluded = true;  ///< false if the run ended before the case did
};

std::string_view name(TestCase::Outcome outcome);

/// A finding or an excuse that a person gets to see.
struct ShownFinding {
  ShownFinding(const Finding& shown) : finding(&shown) {}
  ShownFinding(const Excuse& shown) : finding(&shown), excuse(&shown) {}

  const Finding* finding;
  const Excuse* excuse = nullptr;
  std::size_t left_out = 0;  ///< others of its rule and kind that follow it
};

/// Lines under a title.
struct Section {
  std::string title;
  std::vector<std::string> lines;
};

/// All that a run found, for any format.
struct RunReport {
  CaptureSummary capture;
  Result result;
  bool strict = false;
  std::vector<TestCase> cases;
  const Timeline* timeline = nullptr;  ///< for HTML
  Profile profile;                     ///< what the run was asked for
  std::vector<std::string> setting_warnings;
  std::optional<std::string> next_command;  ///< one that would judge what this run did not
  bool verbose = false;                     ///< text lists the verdicts of all rules and devices

  /// That of the result and the cases together. Cases of which none passed are never a pass.
  [[nodiscard]] Verdict verdict() const;
  /// The reader's and the checker's.
  [[nodiscard]] std::vector<std::string> warnings() const;
};

std::string text_report(const RunReport& report, bool colour);
/// One finding or excuse as the text report shows it.
std::string text_finding(const ShownFinding& shown, const CaptureSummary& capture, bool colour);
std::string text_section(const Section& section, bool colour);
/// One case as the text report shows it.
std::string text_case(const TestCase& test, bool colour);

std::string json_report(const RunReport& report);
std::string junit_report(const RunReport& report);
std::string html_report(const RunReport& report);

}  // namespace msnip::cli
