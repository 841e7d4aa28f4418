#pragma once

#include <set>
#include <span>

#include "src/model/endpoint.hpp"
#include "src/model/membership.hpp"

namespace msnip {

/// An IGMPv3 or MLDv2 receiver that speaks at once and only once, so that no test waits on chance.
class PromptReceiver {
 public:
  PromptReceiver(const Endpoint& place, std::size_t mtu) : endpoint(place), mtu_(mtu) {}

  /// With `confirm`, a current-state record follows.
  void join(Context& context, std::span<const Channel> channels, bool confirm);
  /// Those that it has not joined are passed over.
  void leave(Context& context, std::span<const Channel> channels);
  void answer(Context& context, const MembershipQuery& query) const;

  Endpoint endpoint;

 private:
  void report(Context& context, FilterType type, std::span<const Channel> channels) const;

  std::size_t mtu_;
  std::set<Channel> joined_;
};

}  // namespace msnip
