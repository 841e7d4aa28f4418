#include "conformance/active/cases.hpp"

#include <fnmatch.h>

#include "conformance/citation.hpp"

namespace msnip::active {

bool Case::matches(const std::string& pattern) const {
  return fnmatch(pattern.c_str(), std::string(id).c_str(), 0) == 0;
}

std::string Case::reference(Revision revision) const {
  return conformance::reference_for({.sections = sections}, revision, nullptr);
}

std::vector<Case> cases_for(Role role) {
  const auto parts = role == Role::router ? std::vector{router_table_cases, router_report_cases,
                                                        router_format_cases, router_range_cases}
                                          : std::vector{host_table_cases, host_range_cases,
                                                        host_format_cases, host_record_cases};
  std::vector<Case> cases;
  for (const auto part : parts) {
    for (const Case& each : part()) cases.push_back(each);
  }
  return cases;
}

}  // namespace msnip::active
