#pragma once

#include <cstdint>
#include <string>
#include <vector>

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
};

std::string_view name(TestCase::Outcome outcome);

/// All that a run found, for any format.
struct RunReport {
  CaptureSummary capture;
  Result result;
  bool strict = false;
  std::vector<TestCase> cases;
  const Timeline* timeline = nullptr;  ///< for HTML

  /// That of the result and the cases together. Cases of which none passed are never a pass.
  [[nodiscard]] Verdict verdict() const;
  /// The reader's and the checker's.
  [[nodiscard]] std::vector<std::string> warnings() const;
};

std::string text_report(const RunReport& report, bool colour);
/// One finding as the text report shows it.
std::string text_finding(const Finding& finding, const CaptureSummary& capture, bool colour);
/// One case as the text report shows it.
std::string text_case(const TestCase& test, bool colour);

std::string json_report(const RunReport& report);
std::string junit_report(const RunReport& report);
std::string html_report(const RunReport& report);

}  // namespace msnip::cli
