// A host's Interest Solicitations over time.

#include "conformance/rules/families.hpp"
#include "conformance/rules/periodic.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule his_global_source{
    "his.global-source",
    Severity::note,
    "HIS from a global address",
    "magma-06 asks for a link-local source, but routers file a host under that address, so it has "
    "to "
    "be the source of the channel. A global address is the only one that works (reading 5).",
    {"8.4"},
    revisions::holdtime_layout};

constexpr Rule his_holdtime{
    "his.holdtime",
    Severity::error,
    "HIS holdtime does not fit the interval",
    "The holdtime is not robustness x interval + 1 s for any whole robustness. Unless it is given, "
    "the interval is the period that most gaps between HISs agree on. Gaps that lost HISs could "
    "explain are left to his.interval.",
    {"9", "10", "7"},
    revisions::msnip,
    true};

constexpr Rule his_robustness{
    "his.robustness",
    Severity::warning,
    "Host robustness is 1",
    "The holdtime covers a single interval, so one lost HIS makes routers forget the host.",
    {"9", "10", "7"},
    revisions::msnip,
    true};

constexpr Rule his_interval{
    "his.interval",
    Severity::warning,
    "HIS early, late or missing",
    "A periodic HIS does not follow the one before by the host's interval. A restart explains any "
    "gap, an unexpected Query explains an extra HIS, and the period may run from either. A host "
    "that falls silent for good is not accused.",
    {"5.1", "5.1", "3.2"},
    revisions::msnip,
    true};

constexpr Rule his_startup{
    "his.startup",
    Severity::warning,
    "Wrong start-up HISs",
    "A host that is seen to start does not send as many HISs as its robustness: one interval apart "
    "from magma-01 on, and all within one interval before that. A start is seen when the link was "
    "watched for a whole holdtime before it, or when HISs come in a burst.",
    {"5.1", "5.1", "3.2"},
    revisions::msnip,
    true};

constexpr Rule his_genid{
    "his.genid",
    Severity::error,
    "GenID keeps changing",
    "The GenID changes from one periodic HIS to the next, again and again, so routers take "
    "the host to have crashed each time. A single change could be a restart, and two are a "
    "warning.",
    {"", "9.2", "6.2"},
    revisions::genid_layout};

class HisRules final : public RuleFamily {
 public:
  explicit HisRules(World& capture) : RuleFamily(capture) {
    world.events.his.connect<&HisRules::on_his>(this);
    world.events.finish.connect<&HisRules::on_finish>(this);
  }

 private:
  struct Startup {
    Beat first;
    unsigned count = 0;  // zero while there is none
    bool certain = false;
    bool prompted = false;
    Duration span{};
    std::optional<Duration> odd_gap;  // the first that is not one interval
  };

  struct State {
    Startup startup;
    std::optional<std::uint16_t> genid;
    unsigned genid_changes = 0;
  };

  void on_his(const HisSeen& seen) {
    Node& node = seen.sender;
    if (node.address.is_unspecified()) return;  // any number of hosts
    states_.look_past(node);
    if (seen.link.family == Family::ipv6) {
      global_source_.expect(node.address.is_link_local(), seen, [&] {
        return Words{"a link-local address", node.address.to_string(),
                     "The HIS comes from a global address, as it has to for MSNIP to work."};
      });
    }

    // A damaged HIS says nothing that can be trusted, but it may have been the one that was due.
    Cadence& cadence = node.host.cadence;
    const bool readable =
        seen.his.has_holdtime && seen.message.checksum_status != ChecksumStatus::bad;
    const auto holdtime = readable ? seen.his.interest.holdtime : cadence.holdtime();
    if (!holdtime || !periodic_.possible(seen, *holdtime)) return;
    const Beat beat{world.now(),
                    seen.his.frame,
                    !readable || world.may_answer_query(node, world.now()),
                    seen.starts,
                    readable ? seen.his.genid : std::nullopt,
                    world.now() - seen.link.since <= QueryTimers{}.response + world.reaction()};
    cadence.feed(beat, *holdtime, periodic_.given(), sink(node));
  }

  void on_finish(Result& /*result*/) {
    for (Node& node : world.nodes) {
      if (!node.host.cadence.holdtime()) continue;
      node.host.cadence.close(world.now(), periodic_.given(), sink(node));
      // Too few HISs are no fault in a host that may have stopped.
      const Startup& startup = states_[node].startup;
      if (startup.count >= node.host.cadence.robustness().value_or(~0U))
        judge_startup(node, startup);
    }
  }

  StepSink sink(Node& node) {
    return [this, &node](const Step& step) {
      State& state = states_[node];
      periodic_.judge_holdtime(node, node.host.cadence, step);
      if (!follow_startup(node, state.startup, step)) {
        periodic_.judge_interval(node, node.host.cadence, step);
      }
      follow_genid(node, state, step);
    };
  }

  /// Returns whether the step belongs to a start-up.
  bool follow_startup(const Node& node, Startup& startup, const Step& step) {
    using enum Step::Kind;
    if (startup.count > 0 && step.kind != first) {
      const bool wanted = startup.count < node.host.cadence.robustness().value_or(0);
      const bool close = step.gap <= world.startup_gap();
      if (close ? wanted || step.kind != periodic
                : wanted && step.kind == early && startup.certain) {
        ++startup.count;
        startup.span += step.gap;
        startup.prompted = startup.prompted || step.beat.prompted;
        const Duration error = abs(step.gap - settings.startup_interval);
        if (!startup.odd_gap && error > tolerance.of(settings.startup_interval))
          startup.odd_gap = step.gap;
        return true;
      }
      judge_startup(node, startup);
    }

    startup.count = 0;
    const bool watched = step.beat.time - node.link.since > world.startup_gap();
    if (step.kind == restart || (step.kind == first && watched)) {
      startup = {step.beat, 1, step.kind == restart || step.beat.starts, step.beat.prompted};
    }
    return false;
  }

  void judge_startup(const Node& node, const Startup& startup) {
    const auto robustness = node.host.cadence.robustness();
    if (!startup.certain && startup.count == 1) return;
    // An HIS that answers a Query can fall among the others.
    if (!robustness || (startup.prompted && startup.count > *robustness))
      return startup_.undecided();

    const Revisions spoken = node.link.revisions();
    const bool spaced = !startup.odd_gap && spoken.overlaps(revisions::holdtime_layout);
    const bool inside =
        startup.span <= world.startup_gap() && spoken.overlaps(revisions::genid_layout);
    const Place place{node, startup.first.frame, startup.first.time};
    startup_.expect(startup.count == robustness && (spaced || inside), place, [&] {
      const bool apart = spoken.overlaps(revisions::holdtime_layout);
      const auto interval = seconds_text(settings.startup_interval);
      return Words{fmt::format("{}, {}", counted(*robustness, "HIS"),
                               apart ? interval + " apart" : "within " + interval),
                   startup.count == 1 ? "1 HIS"
                                      : fmt::format("{} over {}", counted(startup.count, "HIS"),
                                                    seconds_text(startup.span)),
                   "The host does not announce itself as it should when it starts."};
    });
  }

  void follow_genid(const Node& node, State& state, const Step& step) {
    const auto before = std::exchange(state.genid, step.beat.genid);
    if (step.kind != Step::Kind::periodic || !before || !state.genid) {
      state.genid_changes = 0;
    } else if (!node.link.revisions().within(revisions::genid_layout)) {
      genid_.undecided();
    } else if (before == state.genid) {
      state.genid_changes = 0;
      genid_.pass();
    } else {
      // A restart at just the right time makes one change, and another if its last HIS is lost.
      state.genid_changes += step.steady && state.genid_changes == 0 ? 2 : 1;
      if (state.genid_changes < 3) return genid_.undecided();
      Finding finding = genid_.breach(
          at(node, step),
          {fmt::format("GenID {:#06x}", *before), fmt::format("GenID {:#06x}", *state.genid),
           "The GenID changes between periodic HISs, as if the host kept "
           "crashing."});
      if (state.genid_changes == 3) finding.severity = Severity::warning;
      genid_.fail(std::move(finding));
    }
  }

  Check global_source_{world, his_global_source};
  PeriodicChecks periodic_{
      world, {his_holdtime, his_robustness, his_interval}, "HIS", settings.his_interval};
  Check startup_{world, his_startup};
  Check genid_{world, his_genid};
  Per<Node, State> states_;
};

}  // namespace

FamilyPointer his_rules(World& world) { return std::make_unique<HisRules>(world); }

}  // namespace msnip::conformance
