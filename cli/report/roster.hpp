#pragma once

#include <string>
#include <vector>

#include "cli/report/run_report.hpp"

namespace msnip::cli {

/// Who was on a link or in a DWR domain, in words. Of a crowd, accused nodes and routers are kept.
struct Roster {
  struct Row {
    std::string address;
    std::string roles;
    std::string details;
  };

  std::string title;
  std::vector<Row> rows;
  std::vector<std::string> remarks;
};

std::vector<Roster> rosters(const RunReport& report);

}  // namespace msnip::cli
