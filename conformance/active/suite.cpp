#include "conformance/active/suite.hpp"

#include <fnmatch.h>

#include "conformance/citation.hpp"
#include "src/wire/text.hpp"

namespace msnip::active {

bool Case::matches(const std::string& pattern) const {
  return fnmatch(pattern.c_str(), std::string(id).c_str(), 0) == 0;
}

std::string Case::reference(Revision revision) const {
  const bool membership =
      !(sections.rfc2236.empty() && sections.rfc3376.empty() && sections.rfc3810.empty());
  if (membership) {
    return fmt::to_string(fmt::join(references({.sections = sections}), "; "));
  }
  return conformance::reference_for({.sections = sections}, revision, nullptr);
}

std::vector<Case> joined(std::initializer_list<std::vector<Case>> parts) {
  std::vector<Case> cases;
  for (const auto& part : parts) cases.insert(cases.end(), part.begin(), part.end());
  return cases;
}

}  // namespace msnip::active
