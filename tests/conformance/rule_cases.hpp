#pragma once

#include <initializer_list>

#include "tests/conformance/timeline.hpp"

namespace msnip::timeline {

/// The proof that a rule is not blind: a capture that it passes, and a change that it catches.
struct RuleCase {
  /// The rule's ID. Where a rule has several cases, a colon and the fault follow.
  std::string_view name;
  std::string_view subject;  ///< the address that is to be accused
  Timeline (*correct)();
  void (*spoil)(Timeline&);

  [[nodiscard]] std::string_view rule() const { return name.substr(0, name.find(':')); }
};

/// Defining one of these at file scope adds its cases to the tests. Each rule must have a case.
struct RuleCases {
  RuleCases(std::initializer_list<RuleCase> cases);
};

}  // namespace msnip::timeline
