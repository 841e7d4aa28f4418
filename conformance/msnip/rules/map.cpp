// The Range Maps of idmr-00 and idmr-01.

#include "conformance/msnip/rules.hpp"
#include "conformance/msnip/tracker.hpp"
#include "conformance/timing/periodic.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule map_holdtime{
    "map.holdtime",
    Severity::error,
    "Range Map holdtime does not fit the interval",
    "The holdtime is not robustness x interval + 1 s for any whole robustness. Unless it is "
    "given, the interval is the period that most gaps between untriggered maps agree on.",
    {.idmr_01 = "10", .idmr_00 = "7"},
    revisions::range_map,
    true};

constexpr Rule map_robustness{
    "map.robustness",
    Severity::warning,
    "Range Map robustness is 1",
    "The holdtime covers a single interval, so one lost map makes hosts forget the range and "
    "flood. Or it covers more than 7, and --robustness does not say that this is meant.",
    {.idmr_01 = "10", .idmr_00 = "7"},
    revisions::range_map,
    true};

constexpr Rule map_interval{
    "map.interval",
    Severity::warning,
    "Range Map early, late or missing",
    "A periodic map does not follow the one before by the router's interval. Triggered maps are "
    "exempt, and the period may run from any of them.",
    {.idmr_01 = "4.2.1", .idmr_00 = "3.1"},
    revisions::range_map,
    true};

constexpr Rule map_sender{
    "map.sender",
    Severity::warning,
    "Range Map not from the querier",
    "A map comes from a router that has not queried, between two Queries of another.",
    {.idmr_01 = "4.2.1", .idmr_00 = "3.1"},
    revisions::range_map,
    true};

constexpr Rule map_triggered{
    "map.triggered",
    Severity::warning,
    "Triggered Range Maps missing",
    "After a host appears or changes its GenID, or the range changes, there are not as many maps "
    "as the robustness within as many seconds, the first within the time to react. A host is "
    "known to be new only if the link was watched for a whole holdtime before it.",
    {.idmr_01 = "4.2.1", .idmr_00 = "3.1"},
    revisions::range_map,
    true};

class MapRules : SourceRules {
 public:
  explicit MapRules(World& capture) : SourceRules(capture) {
    sources.his.connect<&MapRules::on_his>(this);
    discovery.offer.connect<&MapRules::on_offer>(this);
    world.ending.connect<&MapRules::on_ending>(this);
    world.census.connect<&MapRules::on_census>(this);
  }

 private:
  struct OnLink {
    const Node* sender = nullptr;  // of the last map
    std::uint64_t maps = 0;        // so far
    Time may_trigger = never;      // the last event that a router could take for a trigger
  };
  struct Sender {
    const Node& node;
    Cadence cadence;
  };
  /// The maps that an event calls for.
  struct Due {
    Place place;
    std::string_view cause;
    std::uint64_t maps_before;
    unsigned maps;
  };

  void on_his(const HisSeen& seen) {
    if (seen.link.family != Family::ipv4 || seen.standing == Standing::dropped) return;
    const auto& last = seen.source.last;
    const bool new_genid = seen.tracked && last->genid != seen.his.genid;
    // Every host is new to a router that has just come up.
    const bool known = seen.tracked && queriers[seen.link].unexpected.back() < last->heard;
    if (known && !new_genid && seen.standing == Standing::accepted) return;
    links_[seen.link].may_trigger = world.now();

    if (seen.standing != Standing::accepted) return;
    if (seen.starts) expect_maps(seen, "a new host");
    if (new_genid && last->genid && seen.his.genid) expect_maps(seen, "a new GenID");
  }

  void on_offer(const OfferSeen& seen) {
    if (seen.protocol != Protocol::msnip) return;
    OnLink& link = links_[seen.link];
    const Time now = world.now();
    const bool takes_over = std::exchange(link.sender, &seen.sender) != &seen.sender;
    if (seen.changed || takes_over) link.may_trigger = now;
    if (seen.changed && !takes_over && seen.before.live(now)) expect_maps(seen, "a changed range");
    ++link.maps;
    judge_sender(seen);

    // A router that was not the querier for a while owed no maps.
    Cadence& cadence = senders_[seen.sender].cadence;
    if (takes_over) periodic_.close(seen.sender, cadence);
    const Time trigger = std::max(link.may_trigger, queriers[seen.link].unexpected.back());
    const unsigned robustness = cadence.robustness().value_or(max_likely_robustness);
    const bool triggered = now - trigger <= robustness * 1s + world.reaction;
    periodic_.feed(seen, cadence,
                   {.time = now,
                    .frame = seen.packet.frame,
                    .prompted = triggered && seen.before.heard(),
                    .at_edge = triggered},
                   seen.offer.lifetime);
  }

  /// The next Query shows whether a map's sender was about to take over.
  void judge_sender(const OfferSeen& seen) {
    const Node& router = seen.sender;
    Queriers::OnLink& link = queriers[seen.link];
    const auto querier = link.election.querier(world.now());
    if (!querier) return sender_.out_of_sight(router);
    const Node& elected = *seen.link.nodes.at(*querier);
    if (elected.device == router.device) return sender_.met(router);
    // A router takes itself for the querier until it hears a better one.
    if (queriers.last_query(router) >= queriers.last_query(elected) - world.reaction) return;
    sender_.suspect(at(seen),
                    Words{fmt::format("maps from the querier, {}", *querier),
                          fmt::format("a map from {}", router.address),
                          "A router that is not the IGMP querier sends Range Maps."},
                    {.span = {link.queries.last, world.now()},
                     .needs = {one_link(), next(link.queries, 24h)},
                     .plea = [&link, &router, sent = world.now()] {
                       const bool stands = link.queries.last > sent && link.last_sender != &router;
                       return stands ? Plea{} : Plea::out_of_sight();
                     }});
  }

  void expect_maps(const Seen& seen, std::string_view cause) {
    const Time now = world.now();
    const OnLink& link = links_[seen.link];
    if (link.sender == nullptr || !discovery.own(*link.sender).map.live(now)) return;
    const Cadence& cadence = senders_[*link.sender].cadence;
    const auto known = cadence.periods() >= 2 ? cadence.robustness() : settings.robustness;
    // The first map can be stamped just before what drew it.
    const bool crossed = now - discovery.own(*link.sender).map.last <= tolerance.minimum;
    const Due due{{*link.sender, seen.packet.frame, now},
                  cause,
                  link.maps - (crossed ? 1 : 0),
                  known.value_or(Timers{}.robustness)};
    const Duration window =
        std::min(known.value_or(max_likely_robustness), max_likely_robustness) * 1s;
    world.timers.at(now + world.reaction, [this, &link, due, window] {
      if (link.maps == due.maps_before) return judge_maps(link, due);
      world.timers.at(due.place.time + world.at_most(window),
                      [this, &link, due] { judge_maps(link, due); });
    });
  }

  void judge_maps(const OnLink& link, const Due& due) {
    const Node& router = due.place.subject;
    const std::uint64_t sent = link.maps - due.maps_before;
    if (sent >= due.maps) return triggered_.met(router);
    if (queriers[router.link].unexpected.back() > due.place.time || link.sender != &router) return;
    triggered_.suspect(
        due.place,
        Words{fmt::format("{} within {} s, the first within {}", counted(due.maps, "Range Map"),
                          due.maps, seconds_text(tolerance.reaction)),
              fmt::format("{} in {}", sent, seconds_text(world.now() - due.place.time)),
              fmt::format("The querier does not follow {} with its set of Range Maps.", due.cause)},
        {.span = {due.place.time + 1us, world.now()},
         .excess = world.reaction,
         .needs = {alive(router)}});
  }

  void on_ending() {
    senders_.for_each([&](Sender& sender) { periodic_.close(sender.node, sender.cadence); });
  }

  void on_census(Census& census) {
    senders_.for_each(
        [&](const Sender& each) { periodic_.describe(each.cadence, census[each.node]); });
  }

  PeriodicChecks periodic_{
      world, {map_holdtime, map_robustness, map_interval}, "Range Map", settings.map_interval};
  Check sender_{world, map_sender};
  Check triggered_{world, map_triggered};
  Per<Link, OnLink> links_;
  Per<Node, Sender> senders_;
};

}  // namespace

void add_map_rules(World& world) { world.part<MapRules>(); }

}  // namespace msnip::conformance
