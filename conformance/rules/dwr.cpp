// Sorts DWR messages into domains, and hands each to the dwr.* rules once.

#include <algorithm>
#include <deque>
#include <set>
#include <string_view>

#include "conformance/rules/dwr_family.hpp"
#include "conformance/rules/families.hpp"

namespace msnip::conformance {
namespace {

/// Recognises a datagram that was routed from one link of the capture to another.
class RoutedCopies {
 public:
  explicit RoutedCopies(Duration window) : window_(window) {}

  /// The link that showed it first, if this is a copy.
  const Link* origin(const Seen& seen, Time now) {
    while (recent_.take_due(now)) {
    }
    const Packet& packet = seen.packet;
    const std::string_view bytes(reinterpret_cast<const char*>(packet.payload.data()),
                                 packet.payload.size());
    const Key key(std::hash<std::string_view>{}(bytes), packet.source, packet.destination);
    const Sighting here(&seen.link, packet.hop_limit);

    // Where it shows twice with one TTL, it was sent twice.
    const auto* known = recent_.find(key);
    if (known != nullptr && (*known)->all.insert(here).second) return (*known)->first;
    recent_.set(key, now + window_, std::make_unique<Sightings>(Sightings{&seen.link, {here}}));
    return nullptr;
  }

 private:
  using Key = std::tuple<std::size_t, Address, Address>;
  using Sighting = std::pair<const Link*, std::uint8_t>;
  struct Sightings {
    const Link* first;
    std::set<Sighting> all;
  };

  Duration window_;
  TimedMap<Key, std::unique_ptr<Sightings>> recent_;
};

class DwrRules final : public DwrFamily {
 public:
  explicit DwrRules(World& capture) : DwrFamily(capture) {
    world.events.content.connect<&DwrRules::on_content>(this);
    world.events.dwr.connect<&DwrRules::on_message>(this);
    world.events.finish.connect<&DwrRules::on_finish>(this);
    for (const auto make :
         {dwr_content_rules, dwr_querier_rules, dwr_reply_rules, dwr_unicast_rules}) {
      families_.push_back(make(world, events_));
    }
  }

 private:
  /// Links are one domain once a datagram has shown on both. Until then they are strangers.
  struct Territory {
    DwrDomain domain;
    Territory* part_of = nullptr;
    Footprint footprint;
  };

  void on_content(const Seen& seen) {
    if (seen.protocol == Protocol::dwr && !seen.packet.timed) events_.content(seen);
  }

  void on_message(const Seen& seen) {
    const Dwr& header = *seen.message.as<Dwr>();
    if (const Link* origin = copies_.origin(seen, world.now())) {
      Territory& first = territory(*origin, header);
      return unite(first, slot(seen.link, header));
    }
    events_.content(seen);
    Territory& home = territory(seen.link, header);
    if (seen.standing == Standing::doubtful) home.domain.blind_until = world.now();
    if (seen.standing != Standing::accepted || !reaches_anyone(seen, header)) return;
    judge(seen, header, home.domain);
    home.footprint.update(world, home.domain.size());
    if (home.domain.borders.size() > DwrDomain::max_borders) {
      world.ledger.stop(
          fmt::format("a DWR domain has more than {} border routers", DwrDomain::max_borders));
    }
  }

  static bool reaches_anyone(const Seen& seen, const Dwr& header) {
    const Packet& packet = seen.packet;
    if (header.type > DwrType::non_authoritative_leave || packet.source.is_multicast())
      return false;
    return packet.destination == envelope(header, packet.source).destination ||
           (header.type == DwrType::report && !packet.destination.is_multicast());
  }

  void judge(const Seen& seen, const Dwr& header, DwrDomain& domain) {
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
    settle_suspicions(message);
    if (message.is(DwrType::query)) {
      events_.query(message);
    } else {
      (message.is(DwrType::report) ? events_.report : events_.leave)(message);
    }
    domain.take(message, now);
  }

  void settle_suspicions(const DwrSeen& seen) {
    const bool restarted = seen.periodic && seen.border.gap != QueryGap::regular &&
                           seen.border.gap != QueryGap::unknown;
    for (DwrRouter::Suspicion& suspicion : std::exchange(seen.router.suspicions, {})) {
      if (!restarted && world.now() <= suspicion.until) {
        suspicion.check->fail(std::move(suspicion.finding));
      }
    }
  }

  /// Routers that use IGMP and routers that use UDP do not hear each other.
  Territory*& slot(const Link& link, const Dwr& header) {
    Territory*& found = by_link_[link][header.format == DwrFormat::udp ? 1 : 0];
    while (found != nullptr && found->part_of != nullptr) found = found->part_of;
    return found;
  }

  Territory& territory(const Link& link, const Dwr& header) {
    Territory*& found = slot(link, header);
    if (found == nullptr)
      found = &territories_.emplace_back(Territory{{world, territories_.size()}});
    return *found;
  }

  void unite(Territory& first, Territory*& second) {
    if (second == nullptr) second = &first;
    if (second == &first) return;
    const bool older = first.domain.index < second->domain.index;
    Territory& kept = older ? first : *second;
    Territory& merged = older ? *second : first;
    merged.part_of = &kept;
    merged.domain.blind_until = Time::max();
    kept.domain.blind_until = world.now();
  }

  void on_finish(Result& result) {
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

  DwrEvents events_;
  std::vector<FamilyPointer> families_;
  RoutedCopies copies_{margins.crossing + tolerance.minimum};
  std::deque<Territory> territories_;
  Per<Link, std::array<Territory*, 2>> by_link_;
};

}  // namespace

FamilyPointer dwr_rules(World& world) { return std::make_unique<DwrRules>(world); }

}  // namespace msnip::conformance
