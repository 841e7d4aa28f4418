#pragma once

#include <set>
#include <span>

#include "src/model/endpoint.hpp"
#include "src/model/membership.hpp"

namespace msnip::active {

/// An IGMPv3 or MLDv2 receiver that speaks at once and only once, so that no case waits on chance.
class PromptReceiver {
 public:
  PromptReceiver(const Endpoint& endpoint, std::size_t mtu) : endpoint_(endpoint), mtu_(mtu) {}

  void join(Context& context, std::span<const Channel> channels);
  /// Those that it has not joined are passed over.
  void leave(Context& context, std::span<const Channel> channels);
  void answer(Context& context, const MembershipQuery& query) const;

 private:
  void report(Context& context, FilterType type, std::span<const Channel> channels) const;

  Endpoint endpoint_;
  std::size_t mtu_;
  std::set<Channel> joined_;
};

}  // namespace msnip::active
