// The Range Maps of idmr-00 and idmr-01.

#include <algorithm>

#include "conformance/rules/families.hpp"
#include "conformance/rules/periodic.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule map_holdtime{
    "map.holdtime",
    Severity::error,
    "Range Map holdtime does not fit the interval",
    "The holdtime is not robustness x interval + 1 s for any whole robustness. Unless it is given, "
    "the interval is the period that most gaps between untriggered maps agree on.",
    {"", "10", "7"},
    revisions::range_map,
    true};

constexpr Rule map_robustness{"map.robustness",
                              Severity::warning,
                              "Range Map robustness is 1",
                              "The holdtime covers a single interval, so one lost map makes hosts "
                              "forget the range and flood.",
                              {"", "10", "7"},
                              revisions::range_map,
                              true};

constexpr Rule map_interval{
    "map.interval",
    Severity::warning,
    "Range Map early, late or missing",
    "A periodic map does not follow the one before by the router's interval. Triggered maps are "
    "exempt, and the period may run from any of them.",
    {"", "4.2.1", "3.1"},
    revisions::range_map,
    true};

constexpr Rule map_sender{
    "map.sender",
    Severity::warning,
    "Range Map not from the querier",
    "A map comes from a router that has not queried, between two Queries of another.",
    {"", "4.2.1", "3.1"},
    revisions::range_map,
    true};

constexpr Rule map_triggered{
    "map.triggered",
    Severity::warning,
    "Triggered Range Maps missing",
    "After a host appears or changes its GenID, or the range changes, there are not as many maps "
    "as the robustness "
    "within as many seconds, the first within the time to react. A host is known to be new only if "
    "the link was watched for a whole holdtime before it.",
    {"", "4.2.1", "3.1"},
    revisions::range_map,
    true};

class MapRules final : public RuleFamily {
 public:
  explicit MapRules(World& capture) : RuleFamily(capture) {
    world.events.his.connect<&MapRules::on_his>(this);
    world.events.offer.connect<&MapRules::on_offer>(this);
    world.events.evidence.connect<&MapRules::on_evidence>(this);
    world.events.finish.connect<&MapRules::on_finish>(this);
  }

 private:
  struct State {
    Node* sender = nullptr;    // of the last map
    std::uint64_t maps = 0;    // so far
    Time may_trigger = never;  // the last event that a router could take for a trigger
    std::vector<std::pair<const Node*, Finding>> strangers;  // maps since the last Query
  };

  void on_his(const HisSeen& seen) {
    if (seen.link.family != Family::ipv4 || seen.standing == Standing::dropped) return;
    const auto& last = seen.sender.host.last;
    const bool new_genid = seen.tracked && last->genid != seen.his.genid;
    // Every host is new to a router that has just come up.
    const bool new_router = seen.tracked && seen.link.unexpected_query > last->interest.heard;
    if (seen.tracked && !new_genid && !new_router && seen.standing == Standing::accepted) return;
    states_[seen.link].may_trigger = world.now();

    if (seen.standing != Standing::accepted) return;
    if (seen.starts) expect_maps(seen, "a new host");
    if (new_genid && last->genid && seen.his.genid) expect_maps(seen, "a new GenID");
  }

  void on_offer(const OfferSeen& seen) {
    if (seen.protocol != Protocol::msnip) return;
    State& state = states_[seen.link];
    Node& node = seen.sender;
    const bool takes_over = std::exchange(state.sender, &node) != &node;
    if (seen.changed || takes_over) state.may_trigger = world.now();
    if (seen.changed && !takes_over && seen.before.live(world.now()))
      expect_maps(seen, "a changed range");
    ++state.maps;
    judge_sender(seen, state);

    // A router that was not the querier for a while owed no maps.
    Cadence& cadence = node.router->map_cadence;
    if (takes_over) cadence.close(world.now(), periodic_.given(), sink(node));
    if (!periodic_.possible(seen, seen.offer.lifetime)) return;
    const Duration window =
        cadence.robustness().value_or(max_likely_robustness) * 1s + world.reaction();
    const Time trigger = std::max(state.may_trigger, seen.link.unexpected_query);
    const bool triggered = world.now() - trigger <= window;
    const bool first = !seen.before.heard();
    cadence.feed({.time = world.now(),
                  .frame = seen.packet.frame,
                  .prompted = triggered && !first,
                  .at_edge = triggered},
                 seen.offer.lifetime, periodic_.given(), sink(node));
  }

  void on_finish(Result& /*result*/) {
    for (const Link& link : world.links) {
      for (Node* node : link.routers) {
        node->router->map_cadence.close(world.now(), periodic_.given(), sink(*node));
      }
    }
  }

  StepSink sink(Node& node) {
    return [this, &node](const Step& step) {
      periodic_.judge_holdtime(node, node.router->map_cadence, step);
      const Cadence& cadence = node.router->map_cadence;
      if (step.deviates() && node.router->restarted > step.beat.time - step.gap) {
        // A step of the clock looks like a restart too, so this can still be its witness.
        return world.clock.unless_stepped(node, map_interval, step, cadence.pattern()->interval,
                                          [] {});
      }
      periodic_.judge_interval(node, cadence, step);
    };
  }

  void judge_sender(const OfferSeen& seen, State& state) {
    const auto querier = seen.link.election.querier(world.now());
    if (querier == seen.sender.address) return sender_.pass();
    sender_.undecided();
    // A router takes itself for the querier until it hears a better one.
    const bool claims =
        seen.sender.router->last_query >= seen.link.last_query - world.reaction() ||
        (querier && seen.sender.router->last_query >=
                        seen.link.nodes.at(*querier)->router->last_query - world.reaction());
    constexpr std::size_t max_waiting = 64;
    if (!querier || claims || state.strangers.size() == max_waiting) return;
    state.strangers.emplace_back(
        &seen.sender,
        sender_.breach(at(seen), {fmt::format("maps from the querier, {}", *querier),
                                  fmt::format("a map from {}", seen.sender.address),
                                  "A router that is not the IGMP querier sends Range Maps."}));
  }

  /// The next Query shows whether a map's sender was about to take over.
  void on_evidence(const EvidenceSeen& seen) {
    if (seen.message.as<MembershipQuery>() == nullptr || seen.packet.source.is_unspecified())
      return;
    for (auto& [node, finding] : std::exchange(states_[seen.link].strangers, {})) {
      if (node->address != seen.packet.source) sender_.fail(std::move(finding));
    }
  }

  void expect_maps(const Seen& seen, std::string_view cause) {
    const State& state = states_[seen.link];
    Node* router = state.sender;
    if (router == nullptr || !router->router->mapped.live(world.now())) return;
    triggered_.undecided();
    const Cadence& cadence = router->router->map_cadence;
    const auto known = cadence.periods() >= 2 ? cadence.robustness() : settings.robustness;
    const Place place{*router, seen.packet.frame, world.now()};
    // The first map can be stamped just before what drew it.
    const bool crossed = world.now() - router->router->mapped.last <= tolerance.minimum;
    const Due due{place, cause, state.maps - (crossed ? 1 : 0),
                  known.value_or(Timers{}.robustness)};
    const Duration window =
        std::min(known.value_or(max_likely_robustness), max_likely_robustness) * 1s;

    world.timers.at(world.now() + world.reaction(), [this, router, due, window] {
      if (states_[router->link].maps == due.maps_before) return judge_maps(*router, due);
      world.timers.at(due.place.time + window + tolerance.of(window),
                      [this, router, due] { judge_maps(*router, due); });
    });
  }

  struct Due {
    Place place;
    std::string_view cause;
    std::uint64_t maps_before;
    unsigned maps;
  };

  void judge_maps(Node& router, const Due& due) {
    const std::uint64_t sent = states_[router.link].maps - due.maps_before;
    if (sent >= due.maps) return triggered_.pass();
    if (router.link.unexpected_query > due.place.time || states_[router.link].sender != &router)
      return;
    triggered_.fail_if_alive(
        router, due.place.time + Duration(1), world.now(),
        triggered_.breach(
            due.place,
            {fmt::format("{} within {} s, the first within {}", counted(due.maps, "Range Map"),
                         due.maps, seconds_text(tolerance.reaction)),
             fmt::format("{} in {}", sent, seconds_text(world.now() - due.place.time)),
             fmt::format("The querier does not follow {} with its set of Range Maps.",
                         due.cause)}));
  }

  PeriodicChecks periodic_{
      world, {map_holdtime, map_robustness, map_interval}, "Range Map", settings.map_interval};
  Check sender_{world, map_sender};
  Check triggered_{world, map_triggered};
  Per<Link, State> states_;
};

}  // namespace

FamilyPointer map_rules(World& world) { return std::make_unique<MapRules>(world); }

}  // namespace msnip::conformance
