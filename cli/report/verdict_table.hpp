#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "cli/report/run_report.hpp"

namespace msnip::cli {

/// A rule's verdict, and that of each device. Of a crowd the worst are kept, and the rest summed.
struct RuleRows {
  struct Row {
    std::string device;
    RuleVerdict verdict;
    Occasions occasions;
  };

  const Rule* rule;
  RuleVerdict verdict;
  bool waived;
  std::vector<Row> devices;
};

/// The worst first.
std::vector<RuleRows> verdict_table(const RunReport& report);

inline constexpr auto occasion_titles =
    std::to_array<std::string_view>({"met", "broken", "excused", "out of sight"});
/// In the order of occasion_titles.
std::array<std::uint64_t, 4> occasion_counts(const Occasions& occasions);

}  // namespace msnip::cli
