#pragma once

// MSNIP's two suites, and their cases: a file for each part of the drafts.

#include "conformance/active/suite.hpp"

namespace msnip::active {

Suite router_suite();
std::vector<Case> router_table_cases();
std::vector<Case> router_report_cases();
std::vector<Case> router_format_cases();
std::vector<Case> router_range_cases();

Suite host_suite();
std::vector<Case> host_table_cases();
std::vector<Case> host_record_cases();
std::vector<Case> host_format_cases();
std::vector<Case> host_range_cases();

}  // namespace msnip::active
