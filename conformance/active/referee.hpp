#pragma once

#include <set>

#include "conformance/active/tester.hpp"
#include "msnip/conformance/checker.hpp"

namespace msnip::active {

/// Holds a test's traffic, in its IP family, against the passive rules. Only the device under
/// test is judged, or if none was found, everyone but the tester, who breaks rules on purpose.
class Referee {
 public:
  explicit Referee(const Plan& plan, Listener* listener = nullptr);

  void observe(Packet packet);
  /// To be told of drops or of an early end.
  Checker& checker() { return checker_; }
  /// A device that died leaves the run incomplete. The advice is among the hints.
  Result finish(const Account& account);

 private:
  Family family_;
  std::set<Address> borrowed_;
  std::uint16_t sent_ = 0;
  Checker checker_;
};

}  // namespace msnip::active
