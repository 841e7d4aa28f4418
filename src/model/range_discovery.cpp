#include "src/model/range_discovery.hpp"

#include <algorithm>
#include <utility>

#include "src/model/protocol_constants.hpp"
#include "src/model/router_solicitation.hpp"

namespace msnip {

void RangeDiscovery::solicit(Context& context) const {
  if (endpoint_.family() == Family::ipv6) {
    context.send(endpoint_.port, router_solicitation(endpoint_.address));
  } else if (!endpoint_.speaks(revisions::range_map)) {
    endpoint_.send(context, {Solicitation{endpoint_.discovery_format()}});
  }
}

void RangeDiscovery::receive(Context& context, const Address& sender, const Message& message) {
  const bool maps = endpoint_.speaks(revisions::range_map);
  if (maps != (message.as<RangeMap>() != nullptr)) return;
  // A map replaces the one before, whoever sent that.
  const Address router = maps ? Address{} : sender;
  const bool known = offers_.find(router) != nullptr;

  if (const auto* termination = message.as<Termination>()) {
    if (known) terminate(context, router, termination->format);
  } else if (auto offer = offer_in(message, endpoint_.family())) {
    if (!known && offers_.size() >= max_routers_) return;
    const Time expires = context.now + offer->lifetime;
    offers_.set(router, expires, {context.now, std::move(*offer)});
  } else {
    return;
  }
  settle();
}

// A Termination may be forged, so RFC 4286, 5.4 gives the router its dead interval to advertise
// again. An ND Advertisement does not tell that interval.
void RangeDiscovery::terminate(Context& context, const Address& router, DiscoveryFormat format) {
  auto [expires, heard] = offers_.entries().at(router);
  if (!std::exchange(heard.terminated, true)) solicit(context);
  if (format == DiscoveryFormat::draft) return offers_.erase(router);
  if (endpoint_.family() == Family::ipv6) {
    expires = std::min(expires, context.now + mrd::dead_interval(mrd::default_interval));
  }
  offers_.set(router, expires, std::move(heard));
}

void RangeDiscovery::advance(Time now) {
  while (offers_.take_due(now)) settle();
}

void RangeDiscovery::settle() {
  offered_.reset();
  const Heard* latest = nullptr;
  for (const auto& [router, entry] : offers_.entries()) {
    const Heard& heard = entry.value;
    // An ND Advertisement may come from a router that routes no multicast, so it has no veto.
    if (!heard.offer.msnip && endpoint_.family() == Family::ipv4) return;
    if (heard.offer.msnip && (latest == nullptr || heard.time > latest->time)) latest = &heard;
  }
  if (latest == nullptr) return;
  offered_ = latest->offer.range.value_or(GroupRange::ssm(endpoint_.family()));
}

const GroupRange& RangeDiscovery::managed() const {
  static const GroupRange nothing;
  if (given_) return *given_;
  if (offered_) return *offered_;
  const bool by_default = !has_router() && endpoint_.speaks(revisions::managed_without_router);
  return by_default ? GroupRange::ssm(endpoint_.family()) : nothing;
}

}  // namespace msnip
