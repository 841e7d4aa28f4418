#pragma once

#include "msnip/wire/evidence.hpp"

namespace msnip {

/// The timers that say which older versions are present. A host has one set for queriers, and a
/// router one for the members of each group (RFC 3376, 7.2.1 and 7.3.2; RFC 3810, 8.2.1 and 8.3.2).
class Compatibility {
 public:
  /// `version` counts as present up to, but not at, `until`. The newest version needs no timer.
  void hear(MembershipVersion version, Time until) {
    if (version == MembershipVersion::igmpv1) igmpv1_until_ = until;
    if (version == MembershipVersion::igmpv2) igmpv2_until_ = until;
  }

  /// The oldest version that is present.
  [[nodiscard]] MembershipVersion mode(Time now) const {
    if (now < igmpv1_until_) return MembershipVersion::igmpv1;
    return now < igmpv2_until_ ? MembershipVersion::igmpv2 : MembershipVersion::igmpv3;
  }

 private:
  Time igmpv1_until_ = Time::min();
  Time igmpv2_until_ = Time::min();
};

}  // namespace msnip
