#pragma once

#include <initializer_list>

#include "tests/conformance/timeline.hpp"

namespace msnip::timeline {

/// The proof that a rule is not blind: a capture that it passes, and a change that it catches.
struct RuleCase {
  std::string_view rule;
  std::string_view subject;  ///< the address that is to be accused
  Timeline (*correct)();
  void (*spoil)(Timeline&);
};

/// Defining one of these at file scope adds its cases to the tests. Each rule must have a case.
struct RuleCases {
  RuleCases(std::initializer_list<RuleCase> cases);
};

}  // namespace msnip::timeline
