#include "conformance/dwr/tracker.hpp"

#include <algorithm>
#include <string_view>

namespace msnip::conformance {
namespace {

bool reaches_anyone(const Seen& seen, const Dwr& header) {
  const Packet& packet = seen.packet;
  if (header.type > DwrType::non_authoritative_leave || packet.source.is_multicast()) return false;
  return packet.destination == envelope(header, packet.source).destination ||
         (header.type == DwrType::report && !packet.destination.is_multicast());
}

}  // namespace

Domains::Domains(World& capture) : Part(capture) {
  world.on(Protocol::dwr).connect<&Domains::on_message>(this);
  world.census.connect<&Domains::on_census>(this);
}

void Domains::on_message(const Seen& any) {
  const Seen seen = any.citing(&Rule::Sections::dwr_05);
  if (!seen.packet.timed) return any_message(seen);
  const Dwr& header = *seen.message.as<Dwr>();
  if (const Link* origin = origin_of_copy(seen)) {
    Territory& first = territory(*origin, header);
    return unite(first, slot(seen.link, header));
  }
  any_message(seen);
  Territory& home = territory(seen.link, header);
  if (seen.standing == Standing::doubtful) home.domain.sight.gap = world.now();
  if (seen.standing != Standing::accepted || !reaches_anyone(seen, header)) return;
  take(seen, header, home.domain);
  home.footprint.update(world, home.domain.size());
  if (home.domain.borders.size() > DwrDomain::max_borders) {
    world.ledger.stop(
        fmt::format("a DWR domain has more than {} border routers", DwrDomain::max_borders));
  }
}

/// The link that showed the datagram first, if it was routed from there.
const Link* Domains::origin_of_copy(const Seen& seen) {
  while (recent_.take_due(world.now())) {
  }
  const Packet& packet = seen.packet;
  const std::string_view bytes(reinterpret_cast<const char*>(packet.payload.data()),
                               packet.payload.size());
  const std::tuple key(std::hash<std::string_view>{}(bytes), packet.source, packet.destination);
  const std::pair<const Link*, std::uint8_t> here(&seen.link, packet.hop_limit);
  // Where it shows twice with one TTL, it was sent twice.
  const auto* known = recent_.find(key);
  if (known != nullptr && (*known)->all.insert(here).second) return (*known)->first;
  recent_.set(key, world.now() + copy_window_,
              std::make_unique<Passage>(Passage{&seen.link, {here}}));
  return nullptr;
}

void Domains::take(const Seen& seen, const Dwr& header, DwrDomain& domain) {
  const Time now = world.now();
  domain.membership.expire(now);
  domain.restricted.expire(now);
  DwrRouter& router =
      domain.routers.try_emplace(seen.sender.address, DwrRouter{&seen.sender, now}).first->second;
  const Revisions layout = layout_of(seen.packet, seen.message);
  const Revisions fitting = layout & seen.link.detection.revisions();
  router.revisions = fitting.empty() ? layout : fitting;

  const dwr::Content content = dwr::content_of(header);
  DwrSeen message{seen, header, content, domain, router};
  domain.interpret(message, now);
  if (message.periodic && message.border.gap != QueryGap::regular &&
      message.border.gap != QueryGap::unknown) {
    router.node->device->restarted = now;
  }
  (message.is(DwrType::query) ? query : message.is(DwrType::report) ? report : leave)(message);
  domain.take(message, now);
  world.docket.hear(router.life);
}

/// Routers that use IGMP and routers that use UDP do not hear each other.
Domains::Territory*& Domains::slot(const Link& link, const Dwr& header) {
  Territory*& found = by_link_[link][header.format == DwrFormat::udp ? 1 : 0];
  while (found != nullptr && found->part_of != nullptr) found = found->part_of;
  return found;
}

Domains::Territory& Domains::territory(const Link& link, const Dwr& header) {
  Territory*& found = slot(link, header);
  if (found == nullptr) found = &territories_.emplace_back(Territory{{world, territories_.size()}});
  return *found;
}

void Domains::unite(Territory& first, Territory*& second) {
  if (second == nullptr) second = &first;
  if (second == &first) return;
  const bool older = first.domain.index < second->domain.index;
  Territory& kept = older ? first : *second;
  Territory& merged = older ? *second : first;
  merged.part_of = &kept;
  merged.domain.sight.gap = Time::max();
  kept.domain.sight.gap = world.now();
}

void Domains::on_census(Census& census) {
  Result& result = census.result;
  std::vector<DomainSummary> current;
  std::set<Address> routers;
  for (Territory& each : territories_) {
    if (each.part_of != nullptr || each.domain.routers.empty()) continue;
    current.push_back(each.domain.summary(world.now()));
    for (const NodeSummary& router : current.back().routers) routers.insert(router.address);
  }
  // A domain from before a step of the clock gives way to its later self.
  std::erase_if(result.domains, [&](const DomainSummary& earlier) {
    return std::ranges::any_of(earlier.routers, [&](const NodeSummary& router) {
      return routers.contains(router.address);
    });
  });
  std::ranges::move(current, std::back_inserter(result.domains));
}

}  // namespace msnip::conformance
