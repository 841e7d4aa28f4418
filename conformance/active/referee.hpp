#pragma once

#include <set>

#include "conformance/active/tester.hpp"
#include "msnip/conformance/checker.hpp"

namespace msnip::active {

/// Holds a test's traffic, in its IP family, against the passive rules. The tester breaks them on
/// purpose, so its own messages neither fail a rule nor pass one.
class Referee {
 public:
  explicit Referee(const Plan& plan, Listener* listener = nullptr);

  void observe(const Packet& packet);
  /// The checker that sees all the traffic, to be told of drops or of an early end.
  Checker& checker() { return whole_; }
  /// A device that died leaves the run incomplete. The advice is among the hints.
  Result finish(const Account& account);

 private:
  Family family_;
  std::set<Address> borrowed_;
  bool strict_;
  Checker whole_;
  Checker without_tester_;
};

}  // namespace msnip::active
