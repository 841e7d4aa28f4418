#include "conformance/engine/world.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "src/model/acceptance.hpp"
#include "src/wire/decode.hpp"

namespace msnip::conformance {

World::World(Court& court)
    : settings(court.settings),
      listener(court.listener),
      timers(court.timers),
      ledger(court.ledger),
      docket(court.docket) {}

World::~World() { timers = {}; }

void World::observe(const Packet& packet, Protocol protocol) {
  if (packet.timed) {
    timers.advance(packet.time);
    last_packet_ = now();
  }
  Link& link = network.link_of(packet);
  if (packet.timed) link.sight.since = std::min(link.sight.since, now());
  if (protocol == Protocol::other && packet.timed) return data(packet, link);

  decoding_.likely = link.detection.revisions();
  if (!on(protocol).connected() || !wire::decode_into(message_, packet, decoding_)) return;
  link.detection.learn(packet, message_);
  const Standing standing = must_drop(packet, message_, link.detection.revisions())
                                ? Standing::dropped
                            : message_.fault ? Standing::doubtful
                                             : Standing::accepted;
  Node& sender = network.node_at(link, packet.source, packet.station);
  const Seen seen{packet, message_, protocol, link, sender, standing};
  on(protocol)(seen);

  if (!packet.timed) return;
  if (sender.first_heard == never) sender.first_heard = now();
  sender.device->up_since = std::min(sender.device->up_since, now());
  docket.hear(sender.device->life);
}

bool World::judges(Protocol protocol) const {
  return std::ranges::find(settings.protocols, protocol) != settings.protocols.end();
}

void World::remember(std::ptrdiff_t groups) {
  remembered_ += groups;
  if (std::cmp_greater(remembered_, settings.limits.records)) {
    ledger.stop(fmt::format("it needs more than {} records", settings.limits.records));
  }
}

bool World::breaks_before(Time time) const {
  constexpr Duration longer_than_any_timer = 24h;
  const Duration gap = time - last_packet_;
  if (gap > longer_than_any_timer) return last_packet_ != never;
  return gap > expected_.to - expected_.from && last_packet_ < expected_.to;
}

void World::finish(Result& result) {
  ending();
  docket.close();
  Census taken(result);
  census(taken);
  taken.close(network, settings);
}

}  // namespace msnip::conformance
