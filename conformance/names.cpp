#include <array>

#include "msnip/conformance/result.hpp"

namespace msnip {

std::string_view name(Severity severity) {
  constexpr auto names = std::to_array({"note", "warning", "error"});
  return names.at(static_cast<std::size_t>(severity));
}

std::string_view name(RuleVerdict verdict) {
  constexpr auto names =
      std::to_array({"not-applicable", "not-exercised", "inconclusive", "pass", "warn", "fail"});
  return names.at(static_cast<std::size_t>(verdict));
}

std::string_view name(Verdict verdict) {
  constexpr auto names = std::to_array({"pass", "fail", "incomplete", "nothing-to-judge"});
  return names.at(static_cast<std::size_t>(verdict));
}

std::string_view name(GroupSummary::End end) {
  constexpr auto names =
      std::to_array({"none", "change", "leave", "unanswered", "no-querier", "unknown"});
  return names.at(static_cast<std::size_t>(end));
}

}  // namespace msnip
