#pragma once

#include "conformance/engine/check.hpp"

namespace msnip::conformance {

inline bool is_unicast(const Address& address) {
  return !address.is_multicast() && !address.is_unspecified() && address != Address::v4(0xffffffff);
}

/// What any single message must get right. Each protocol asks for those that its text does.
class MessageRules : Part {
 public:
  explicit MessageRules(World& capture);

  /// False if it is wrong. Any other field may then be what was damaged.
  bool checksum(const Seen& seen);
  void length(const Seen& seen);
  void trailing_bytes(const Seen& seen);
  void reserved(const Seen& seen, std::uint32_t bits);
  void hop_limit(const Seen& seen);
  void router_alert(const Seen& seen);
  void source(const Seen& seen, bool link_local, Severity at_most = Severity::error);
  /// The message's well-known group is always right.
  void destination(const Seen& seen, bool also_allowed, Severity at_most = Severity::error);

 private:
  Check checksum_;
  Check length_;
  Check trailing_;
  Check reserved_;
  Check hop_limit_;
  Check router_alert_;
  Check source_;
  Check destination_;
};

}  // namespace msnip::conformance
