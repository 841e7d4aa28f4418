#include "cli/report/run_report.hpp"

#include <algorithm>
#include <array>

namespace msnip::cli {

std::string_view name(TestCase::Outcome outcome) {
  constexpr auto names =
      std::to_array<std::string_view>({"pass", "fail", "inconclusive", "not-applicable"});
  return names.at(static_cast<std::size_t>(outcome));
}

Verdict RunReport::verdict() const {
  const auto any = [&](TestCase::Outcome outcome) {
    return std::ranges::find(cases, outcome, &TestCase::outcome) != cases.end();
  };
  if (any(TestCase::Outcome::fail)) return Verdict::fail;
  const bool undecided = !cases.empty() && !any(TestCase::Outcome::pass);
  return result.verdict == Verdict::pass && undecided ? Verdict::nothing_to_judge : result.verdict;
}

std::vector<std::string> RunReport::warnings() const {
  auto all = capture.warnings;
  for (const auto& warning : result.warnings) {
    if (std::ranges::find(all, warning) == all.end()) all.push_back(warning);
  }
  return all;
}

}  // namespace msnip::cli
