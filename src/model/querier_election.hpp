#pragma once

#include <optional>

#include "msnip/wire/evidence.hpp"
#include "src/model/protocol_constants.hpp"

namespace msnip {

/// IGMPv1 has no other kind of Query, and ignores the group field (RFC 1112, appendix I).
inline bool is_general(const MembershipQuery& query, Family family) {
  return query.group.is_unspecified() ||
         (family == Family::ipv4 && !query.filters && query.max_response_code == 0);
}

/// Takes over the timers that a Query states.
inline void adopt(QueryTimers& timers, const MembershipQuery& query, Family family) {
  if (query.robustness() != 0) timers.robustness = query.robustness();
  if (query.interval() != Duration{}) timers.interval = query.interval();
  if (query.max_response_code == 0) return;
  (query.group.is_unspecified() ? timers.response : timers.last_member_interval) =
      query.max_response(family);
}

/// The lowest address that has lately been heard to query (RFC 3376, 6.6.2).
class QuerierElection {
 public:
  QuerierElection() = default;
  /// `timers` stand in for those that the querier does not state.
  explicit QuerierElection(const QueryTimers& timers) : timers_(timers) {}

  void hear(Time now, const Address& sender, const MembershipQuery& query) {
    // Snooping switches query from no address, and take no part.
    if (sender.is_unspecified() || (now < expires_ && querier_ < sender)) return;
    adopt(timers_, query, sender.family());
    querier_ = sender;
    expires_ = now + timers_.other_querier();
  }

  [[nodiscard]] std::optional<Address> querier(Time now) const {
    return now < expires_ ? std::optional(querier_) : std::nullopt;
  }
  [[nodiscard]] Time expires() const { return expires_; }
  [[nodiscard]] const QueryTimers& timers() const { return timers_; }

 private:
  Address querier_;
  Time expires_ = Time::min();
  QueryTimers timers_;
};

}  // namespace msnip
