#pragma once

// What the suites for members and for queriers share.

#include <string>
#include <string_view>
#include <vector>

#include "conformance/active/trial.hpp"
#include "src/model/protocol_constants.hpp"
#include "src/model/source_filter.hpp"

namespace msnip::active {

/// The sections of a case, in the RFCs of IGMPv3, MLDv2, IGMPv2 and MLDv1.
constexpr Rule::Sections in_rfcs(std::string_view igmpv3, std::string_view mldv2,
                                 std::string_view igmpv2 = {}, std::string_view mldv1 = {}) {
  return {.rfc2236 = igmpv2, .rfc3376 = igmpv3, .rfc2710 = mldv1, .rfc3810 = mldv2};
}

Case only_in(Family family, Case test);
Case run_as(Case::Kind kind, Case test);
Case slow(Case test);

class MembershipTrial : public Trial {
 public:
  using Trial::Trial;

  /// The one that the device spoke when it was found.
  [[nodiscard]] virtual MembershipVersion version() const = 0;
  [[nodiscard]] bool filters() const { return version() == MembershipVersion::igmpv3; }
  [[nodiscard]] std::string_view name_of(MembershipVersion any) const {
    return name(any, plan.family());
  }

  /// Ends the case as not applicable, unless the condition is met.
  static void require(bool met, std::string_view why_not);
  /// The same, if the device is older than this.
  void require(MembershipVersion least) const;

  /// A source for each letter, from the addresses that are kept for documentation.
  [[nodiscard]] std::vector<Address> sources(std::string_view letters) const;
  /// A Query from the tester, with the default timers.
  [[nodiscard]] MembershipQuery query_body(MembershipVersion of, Duration response) const;
  /// With the headers that the RFCs ask for.
  [[nodiscard]] Outgoing datagram(const Body& body, std::size_t neighbor = 0) const;
  /// A Report or Leave that says as much of the record as the version can.
  [[nodiscard]] Outgoing report_of(const GroupRecord& record, MembershipVersion of) const;
};

/// Such as "IS_IN(192.0.2.1)".
std::string record_text(const GroupRecord& record);

/// An IPv6 address that is not link-local.
inline constexpr Address global_source = Address::v6(0x2001'0db8'6d73'0000, 1);

// Each of these changes one thing in a datagram, and keeps its checksum right.
Outgoing sent_from(const Address& source, Outgoing datagram);
Outgoing sent_to(const Address& destination, Outgoing datagram);
/// Adds bytes, or takes them from the end.
Outgoing longer_by(std::ptrdiff_t bytes, Outgoing datagram);
Outgoing routed(Outgoing datagram);

}  // namespace msnip::active
