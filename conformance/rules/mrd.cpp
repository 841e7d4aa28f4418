// The timers of multicast router discovery.

#include "conformance/rules/families.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule mrd_interval{
    "mrd.interval",
    Severity::warning,
    "Advertisements out of time",
    "The gap between Advertisements differs from their interval field, or that is outside 4 to 180 "
    "s (from "
    "2 s before the RFC, where a period may also be a quarter shorter). Those after a start or a "
    "Solicitation are exempt, and the period may run from any of them.",
    {"", "", "", "3.1 and 3.4", "", "3.4 and 3.6"},
    revisions::msnip,
    true};

constexpr Rule mrd_answer{
    "mrd.answer",
    Severity::warning,
    "Solicitation not answered",
    "A router that advertises before and after a valid Solicitation in its own format does not "
    "advertise within 2 s of it.",
    {"", "", "", "3.4 and 4.4", "", "3.4"},
    revisions::msnip,
    true};

class MrdRules final : public RuleFamily {
 public:
  explicit MrdRules(World& capture) : RuleFamily(capture) {
    world.events.discovery.connect<&MrdRules::on_message>(this);
    world.events.finish.connect<&MrdRules::on_finish>(this);
  }

 private:
  struct State {
    Schedule schedule;
    Rhythm rhythm;
    DiscoveryFormat format = DiscoveryFormat::rfc4286;
    Time last = never;
    bool answer_due = false;
  };

  void on_message(const Seen& seen) {
    if (seen.standing == Standing::dropped) return;
    if (const auto* solicitation = seen.message.as<Solicitation>()) {
      on_solicitation(seen, *solicitation);
    } else if (seen.message.as<Termination>() != nullptr) {
      close(seen.sender);
    } else if (const auto* advertisement = seen.message.as<Advertisement>()) {
      if (seen.message.has(Field::interval)) on_advertisement(seen, *advertisement);
    }
  }

  void on_advertisement(const Seen& seen, const Advertisement& advertisement) {
    const bool draft = advertisement.format == DiscoveryFormat::draft;
    const Duration interval = std::chrono::seconds(advertisement.interval);
    const Duration least = draft ? mrd::min_draft_interval : mrd::min_interval;
    const bool in_range = interval >= least && interval <= mrd::max_interval;
    if (!in_range) {
      interval_.fail(at(seen),
                     {fmt::format("{} to {}", seconds_text(least), seconds_text(mrd::max_interval)),
                      seconds_text(interval), "The stated interval is out of range."});
    }

    const Node& node = seen.sender;
    State& state = states_[node];
    if (interval != state.rhythm.interval || advertisement.format != state.format) close(node);
    state.rhythm = {interval, draft ? mrd::shortest_draft_period(interval) : interval,
                    mrd::initial_interval + tolerance.of(mrd::initial_interval),
                    mrd::initial_advertisements};
    state.format = advertisement.format;
    state.last = world.now();
    // An address that is not the link's own, such as ::1, may stand for several senders.
    const bool named = seen.link.family == Family::ipv4 || node.address.is_link_local();
    if (!in_range || !named) return;
    // A router may also advertise at once when it has news.
    const auto offer = offer_in(seen.message, seen.link.family);
    const Offer& before = node.router->advertised.offer;
    const bool news = offer && node.router->advertised.heard() &&
                      (offer->msnip != before.msnip || offer->range != before.range);
    const Beat beat{.time = world.now(),
                    .frame = seen.packet.frame,
                    .prompted = news || world.now() - seen.link.solicited <= answer_time_,
                    .at_edge = world.now() - seen.link.since <= answer_time_};
    state.schedule.feed(beat, state.rhythm, tolerance, sink(node));
  }

  void on_solicitation(const Seen& seen, const Solicitation& solicitation) {
    const Packet& packet = seen.packet;
    const Envelope proper = envelope(seen.message.body, packet.source);
    if (packet.destination != proper.destination || packet.hop_limit != 1 || !packet.router_alert ||
        (seen.link.family == Family::ipv6 && !packet.source.is_link_local())) {
      return;
    }
    for (Node* router : seen.link.routers) {
      State& state = states_[*router];
      const bool live = router->router->mrd_interval &&
                        world.now() - state.last < mrd::dead_interval(state.rhythm.interval);
      if (router == &seen.sender || !live || state.format != solicitation.format ||
          state.answer_due)
        continue;
      state.answer_due = true;
      answer_.undecided();
      world.timers.at(world.now() + answer_time_,
                      [this, router, frame = packet.frame, asked = world.now()] {
                        judge_answer(*router, frame, asked);
                      });
    }
  }

  void judge_answer(Node& router, FrameNumber frame, Time asked) {
    State& state = states_[router];
    state.answer_due = false;
    if (state.last >= asked) return answer_.pass();
    // A router ignores a Solicitation that arrives while it answers another.
    if (asked - state.last <= tolerance.minimum) return;
    answer_.fail_if_alive(
        router, state.last, world.now(),
        answer_.breach({router, frame, asked},
                       {"an Advertisement within " + seconds_text(mrd::response_delay), "none",
                        "The router does not answer a Solicitation. It may have missed it."}));
  }

  void on_finish(Result& /*result*/) {
    for (const Link& link : world.links) {
      for (const Node* router : link.routers) {
        // A last Advertisement that may be a restart's first can still witness a step of the clock.
        const State& state = states_[*router];
        const Step* step = state.schedule.held();
        if (step != nullptr && world.now() - step->beat.time <= state.rhythm.burst_gap) {
          world.clock.unless_stepped(*router, mrd_interval, *step, state.rhythm.interval, [] {});
        }
        close(*router);
      }
    }
  }

  void close(const Node& node) {
    State& state = states_[node];
    state.schedule.close(world.now(), state.rhythm, sink(node));
  }

  StepSink sink(const Node& node) {
    return [this, &node](const Step& step) {
      const Duration interval = states_[node].rhythm.interval;
      if (step.kind == Step::Kind::periodic) interval_.pass_in_turn(node, step, interval);
      // A router that was given up for dead may come back with a single Advertisement.
      const bool came_back = step.steady && step.gap > mrd::dead_interval(interval);
      if (came_back) world.clock.unless_stepped(node, mrd_interval, step, interval, [] {});
      if (!step.deviates() || came_back) return interval_.undecided();
      interval_.fail_out_of_turn(node, step, interval, "Advertisement");
    };
  }

  const Duration answer_time_ = mrd::response_delay + tolerance.of(mrd::response_delay);
  Check interval_{world, mrd_interval};
  Check answer_{world, mrd_answer};
  Per<Node, State> states_;
};

}  // namespace

FamilyPointer mrd_rules(World& world) { return std::make_unique<MrdRules>(world); }

}  // namespace msnip::conformance
