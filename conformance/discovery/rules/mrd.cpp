// The messages and timers of multicast router discovery.

#include "conformance/discovery/rules.hpp"
#include "conformance/discovery/tracker.hpp"
#include "conformance/message/rules.hpp"
#include "conformance/timing/periodic.hpp"
#include "src/wire/groups.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule mrd_interval{
    "mrd.interval",
    Severity::warning,
    "Advertisements out of time",
    "The gap between Advertisements differs from their interval field, or that is outside 4 to "
    "180 s (from 2 s before the RFC, where a period may also be a quarter shorter). Those after a "
    "start or a Solicitation are exempt, and the period may run from any of them.",
    {.rfc4286 = "3.1 and 3.4", .mrdisc_06 = "3.4 and 3.6"},
    revisions::msnip,
    true};

constexpr Rule mrd_answer{
    "mrd.answer",
    Severity::warning,
    "Solicitation not answered",
    "A router that advertises before and after a valid Solicitation in its own format does not "
    "advertise within 2 s of it.",
    {.rfc4286 = "3.4 and 4.4", .mrdisc_06 = "3.4"},
    revisions::msnip,
    true};

class MrdRules : Part {
 public:
  explicit MrdRules(World& capture) : Part(capture) {
    world.on(Protocol::mrd).connect<&MrdRules::judge_format>(this);
    discovery_.message.connect<&MrdRules::on_message>(this);
    world.ending.connect<&MrdRules::on_ending>(this);
  }

 private:
  struct Advertiser {
    const Node& node;
    Schedule schedule;
    Rhythm rhythm;
    Document format = nullptr;
    bool periodic = false;
    bool answer_due = false;
  };

  void judge_format(const Seen& any) {
    const Seen seen = any.citing(discovery_document(any.message));
    const auto* solicitation = seen.message.as<Solicitation>();
    const auto* termination = seen.message.as<Termination>();
    message_.source(seen, seen.link.family == Family::ipv6);
    // Late versions of the discovery draft moved the routers' messages to all systems.
    message_.destination(seen, solicitation == nullptr &&
                                   seen.document == &Rule::Sections::mrdisc_06 &&
                                   seen.packet.destination == groups::all_systems(Family::ipv4));
    message_.hop_limit(seen);
    message_.router_alert(seen);
    if (!message_.checksum(seen)) return;
    message_.length(seen);
    message_.trailing_bytes(seen);
    if (!seen.message.has(Field::reserved)) return;
    if (solicitation != nullptr) message_.reserved(seen, solicitation->reserved);
    if (termination != nullptr) message_.reserved(seen, termination->reserved);
  }

  void on_message(const Seen& seen) {
    if (seen.message.as<Solicitation>() != nullptr) {
      on_solicitation(seen);
    } else if (seen.message.as<Termination>() != nullptr) {
      close(advertisers_[seen.sender]);
    } else if (const auto* advertisement = seen.message.as<Advertisement>()) {
      if (seen.message.has(Field::interval)) on_advertisement(seen, *advertisement);
    }
  }

  void on_advertisement(const Seen& seen, const Advertisement& advertisement) {
    const bool draft = advertisement.format == DiscoveryFormat::draft;
    const Document format = discovery_document(seen.message);
    const Duration interval = std::chrono::seconds(advertisement.interval);
    Advertiser& state = advertisers_[seen.sender];
    if (interval != state.rhythm.interval || format != state.format) close(state);
    state.rhythm = {interval, draft ? mrd::shortest_draft_period(interval) : interval,
                    world.at_most(mrd::initial_interval), mrd::initial_advertisements};
    state.format = format;

    const Duration least = draft ? mrd::min_draft_interval : mrd::min_interval;
    if (interval < least || interval > mrd::max_interval) {
      return interval_.broken(at(seen.citing(format)), [&] {
        return Words{fmt::format("{} to {}", seconds_text(least), seconds_text(mrd::max_interval)),
                     seconds_text(interval), "The stated interval is out of range."};
      });
    }
    // A router may also advertise at once when it has news.
    const auto offer = offer_in(seen.message, seen.link.family);
    const StandingOffer& before = discovery_.own(seen.sender).options;
    const bool news = offer && before.heard() &&
                      (offer->msnip != before.offer.msnip || offer->range != before.offer.range);
    const Beat beat{
        .time = world.now(),
        .frame = seen.packet.frame,
        .prompted = news || world.now() - discovery_[seen.link].solicited <= answer_time_,
        .at_edge = world.now() - seen.link.sight.since <= answer_time_};
    state.schedule.feed(beat, state.rhythm, tolerance, judge(state));
  }

  StepSink judge(Advertiser& state) {
    return [this, &state](const Step& step) {
      const Duration interval = state.rhythm.interval;
      state.periodic = state.periodic || step.kind == Step::Kind::periodic;
      // A router that was given up for dead may come back with a single Advertisement.
      const bool came_back = step.steady && step.gap > mrd::dead_interval(interval);
      interval_.judge(state.node, step, interval,
                      came_back ? Plea::assuming(assume::restart) : Plea{});
    };
  }

  void close(Advertiser& state) { state.schedule.close(world.now(), state.rhythm, judge(state)); }

  void on_ending() {
    advertisers_.for_each([&](Advertiser& state) {
      close(state);
      if (state.format != nullptr && !state.periodic) interval_.out_of_sight(state.node);
    });
  }

  void on_solicitation(const Seen& seen) {
    if (seen.packet.hop_limit != 1 || !seen.packet.router_alert) return;
    const Time asked = world.now();
    for (const Node* router : seen.link.routers) {
      Advertiser& state = advertisers_[*router];
      const Advertised& advertised = discovery_.own(*router);
      const bool live = advertised.mrd_interval && asked - advertised.last_advertisement <
                                                       mrd::dead_interval(*advertised.mrd_interval);
      if (router->device == seen.sender.device || !live ||
          state.format != discovery_document(seen.message) ||
          std::exchange(state.answer_due, true)) {
        continue;
      }
      const Place place{*router, seen.packet.frame, asked, {}, {}, state.format};
      world.timers.at(asked + answer_time_, [this, &state, place] { judge_answer(state, place); });
    }
  }

  void judge_answer(Advertiser& state, const Place& asked) {
    state.answer_due = false;
    const Time last = discovery_.own(state.node).last_advertisement;
    if (last >= asked.time) return answer_.met(state.node);
    // A router ignores a Solicitation that arrives while it answers another.
    if (asked.time - last <= tolerance.minimum) return;
    answer_.suspect(asked,
                    Words{"an Advertisement within " + seconds_text(mrd::response_delay), "none",
                          "The router does not answer a Solicitation. It may have missed it."},
                    {.span = {asked.time, world.now()},
                     .excess = world.reaction,
                     .needs = {discovery_.alive(state.node)}});
  }

  Discovery& discovery_ = world.part<Discovery>();
  MessageRules& message_ = world.part<MessageRules>();
  const Duration answer_time_ = world.at_most(mrd::response_delay);
  IntervalCheck interval_{world, mrd_interval, "Advertisement"};
  Check answer_{world, mrd_answer};
  Per<Node, Advertiser> advertisers_;
};

}  // namespace

void add_mrd_rules(World& world) { world.part<MrdRules>(); }

}  // namespace msnip::conformance
