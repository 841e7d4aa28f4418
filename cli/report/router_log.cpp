#include "cli/report/router_log.hpp"

#include "src/model/offer.hpp"

namespace msnip::cli {

template <class M>
Track<M>* RouterLog::track_of(std::map<Address, Track<M>>& routers, const Address& router) {
  if (!routers.contains(router) && routers_++ >= max_routers) return nullptr;
  return &routers[router];
}

void RouterLog::hear(const Packet& packet, const Settings& settings, std::size_t capture) {
  const auto message = decode(packet, {settings.code_points, settings.revisions});
  if (!message) return;
  if (const auto* dwr = message->as<Dwr>()) {
    auto& domain = domains_[capture];
    if (auto* track = track_of(domain.routers, packet.source)) {
      track->add({packet.time, packet.frame, dwr->type, summary(*message)}, domain.faulty);
    }
    return;
  }
  if (!message->intact() || packet.source.family() != Family::ipv4) return;
  const auto offer = offer_in(*message, Family::ipv4);
  if (!offer || !offer->range) return;
  auto* const track = track_of(ranges_[packet.link], packet.source);
  if (track != nullptr && (track->marks.empty() || track->marks.back().range != *offer->range)) {
    track->add({packet.time, packet.frame, *offer->range}, false);
  }
}

void RouterLog::accuse(const Address& subject, std::size_t capture) {
  const auto domain = domains_.find(capture);
  if (domain != domains_.end()) domain->second.faulty |= domain->second.routers.contains(subject);
}

}  // namespace msnip::cli
