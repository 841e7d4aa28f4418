// A host's Interest Solicitations over time.

#include "conformance/msnip/rules.hpp"
#include "conformance/msnip/tracker.hpp"
#include "conformance/timing/periodic.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule his_global_source{
    "his.global-source",
    Severity::note,
    "HIS from a global address",
    "magma-06 asks for a link-local source, but routers file a host under that address, so it has "
    "to be the source of the channel. A global address is the only one that works (reading 5).",
    {.magma_06 = "8.4"},
    revisions::holdtime_layout};

constexpr Rule his_holdtime{
    "his.holdtime",
    Severity::error,
    "HIS holdtime does not fit the interval",
    "The holdtime is not robustness x interval + 1 s for any whole robustness. Unless it is "
    "given, the interval is the period that most gaps between HISs agree on. Gaps that lost HISs "
    "could explain are left to his.interval.",
    {.magma_06 = "9", .idmr_01 = "10", .idmr_00 = "7"},
    revisions::msnip,
    true};

constexpr Rule his_robustness{
    "his.robustness",
    Severity::warning,
    "Host robustness is 1",
    "The holdtime covers a single interval, so one lost HIS makes routers forget the host. Or it "
    "covers more than 7, and --robustness does not say that this is meant.",
    {.magma_06 = "9", .idmr_01 = "10", .idmr_00 = "7"},
    revisions::msnip,
    true};

constexpr Rule his_interval{
    "his.interval",
    Severity::warning,
    "HIS early, late or missing",
    "A periodic HIS does not follow the one before by the host's interval. A restart explains any "
    "gap, an unexpected Query explains an extra HIS, and the period may run from either. A host "
    "that falls silent for good is not accused.",
    {.magma_06 = "5.1", .idmr_01 = "5.1", .idmr_00 = "3.2"},
    revisions::msnip,
    true};

constexpr Rule his_startup{
    "his.startup",
    Severity::warning,
    "Wrong start-up HISs",
    "A host that is seen to start does not send as many HISs as its robustness: one interval "
    "apart from magma-01 on, and all within one interval before that. A start is seen when the "
    "link was watched for a whole holdtime before it, or when HISs come in a burst.",
    {.magma_06 = "5.1", .idmr_01 = "5.1", .idmr_00 = "3.2"},
    revisions::msnip,
    true};

constexpr Rule his_genid{
    "his.genid",
    Severity::error,
    "GenID keeps changing",
    "The GenID changes from one periodic HIS to the next, so routers take the host to have "
    "crashed. Once or twice in a row is a warning, since the rest of a start-up may have been "
    "lost. It is also a warning if the GenID stays the same across a restart.",
    {.idmr_01 = "9.2", .idmr_00 = "6.2"},
    revisions::genid_layout};

class HisRules : SourceRules {
 public:
  explicit HisRules(World& capture) : SourceRules(capture) {
    sources.his.connect<&HisRules::on_his>(this);
    world.ending.connect<&HisRules::on_ending>(this);
    world.census.connect<&HisRules::on_census>(this);
  }

 private:
  /// HISs in close succession, or one alone.
  struct Burst {
    Beat first;
    Time last = never;
    unsigned count = 0;
    bool prompted = false;     // one of them may answer a Query
    bool misspaced = false;    // a gap is not one interval
    bool in_turn = false;      // the first may be a periodic one
    bool keeps_genid = false;  // all have the GenID of the HIS before them
  };

  struct State {
    Burst burst;
    unsigned genid_doubts = 0;
    Duration genid_gap{};  // before the last change of GenID
  };

  void on_his(const HisSeen& seen) {
    const Node& node = seen.sender;
    if (node.address.is_unspecified()) return;  // any number of hosts
    if (seen.link.family == Family::ipv6) {
      global_source_.expect(node.address.is_link_local(), seen, [&] {
        return Words{"a link-local address", node.address.to_string(),
                     "The HIS comes from a global address, as it has to for MSNIP to work."};
      });
    }

    // A damaged HIS says nothing that can be trusted, but it may have been the one that was due.
    const HeardHis& his = seen.his;
    Cadence& cadence = seen.source.cadence;
    const auto holdtime = his.readable ? his.holdtime : cadence.holdtime();
    if (!holdtime) return;
    Beat beat{his.heard,
              his.frame,
              !his.readable || his.prompted,
              seen.starts,
              his.readable ? his.genid : std::nullopt,
              his.heard - seen.link.sight.since <= QueryTimers{}.response + world.reaction};
    State& state = states_[node];
    const Duration gap = his.heard - state.burst.last;
    const bool new_genid = seen.source.last && seen.source.last->genid != beat.genid;
    // A start-up that is too slow is still one, if no timers would have the HIS due yet.
    const Duration soonest = settings.his_interval.value_or(
        interval_for(settings.robustness.value_or(max_likely_robustness), *holdtime));
    const bool slow = state.burst.first.starts && !beat.prompted &&
                      his.heard - state.burst.first.time < soonest / 2;
    if (gap <= sources.startup_gap || slow) {
      extend(state.burst, beat, gap, new_genid);
      beat.prompted = beat.prompted || gap > sources.startup_gap;
    } else {
      if (beat.genid && seen.tracked) judge_genid(seen, state);
      close(seen.source, state.burst);
      state.burst = {beat,
                     his.heard,
                     1,
                     beat.prompted,
                     false,
                     seen.tracked && !his.may_start,
                     seen.source.last && !new_genid};
    }
    periodic_.feed(seen, cadence, beat, *holdtime);
  }

  void extend(Burst& burst, const Beat& beat, Duration gap, bool new_genid) const {
    const Duration error = abs(gap - settings.startup_interval);
    ++burst.count;
    burst.last = beat.time;
    burst.prompted = burst.prompted || beat.prompted;
    burst.misspaced = burst.misspaced || error > tolerance.of(settings.startup_interval);
    burst.keeps_genid = burst.keeps_genid && !new_genid;
  }

  /// The robustness shows only in the periods that follow, so a start-up waits for a few.
  void close(const Source& source, const Burst& burst) {
    if (burst.count == 0 || (burst.count == 1 && !burst.first.starts)) return;
    const Node& node = source.node;
    const Duration holdtime = source.history[0].holdtime;
    const Span span{burst.first.time - sources.startup_gap, burst.last};
    if (interval_for(2, holdtime) <= sources.startup_gap) return startup_.out_of_sight(node);
    startup_.suspect(at(node, burst.first), [this, &source, burst] { return words(source, burst); },
                     {.span = span,
                      .needs = {watched(node.link.sight), wait(2 * holdtime)},
                      .plea = [this, &source, burst, holdtime] {
                        if (source.cadence.holdtime() != holdtime) return Plea::out_of_sight();
                        return plea(source, burst);
                      }});

    if (!burst.first.genid || !node.link.revisions().within(revisions::genid_layout)) return;
    if (!burst.keeps_genid) return;
    genid_.suspect(at(node, burst.first),
                   Words{"a new GenID", fmt::format("GenID {:#06x}", *burst.first.genid),
                         "The host restarts with its old GenID, so routers do not notice."},
                   {.span = span,
                    .at_most = Severity::warning,
                    .plea = [doubt = burst.prompted && !burst.first.starts] {
                      return doubt ? Plea::assuming(assume::prompted) : Plea{};
                    }});
  }

  [[nodiscard]] Plea plea(const Source& source, const Burst& burst) const {
    const Revisions spoken = source.node.link.revisions();
    const Duration span = burst.last - burst.first.time;
    const bool spaced = (!burst.misspaced && spoken.overlaps(revisions::holdtime_layout)) ||
                        (span <= sources.startup_gap && spoken.overlaps(revisions::genid_layout));
    const auto robustness = source.cadence.proven_robustness(settings);
    if (burst.in_turn && burst.prompted) return Plea::out_of_sight();
    if (spaced && burst.count == robustness) return Plea::cleared();

    // An answer to a Query can fall among the others or beside a periodic HIS, but hardly at the
    // same instant. So can a whole start-up.
    const bool apart = burst.count > 1 && span > exact_period / 2;
    if (apart && (burst.in_turn ? burst.count > 2 : burst.prompted)) return Plea::out_of_sight();
    if (!spaced || (robustness && burst.count > *robustness)) return {};
    const bool went_on = source.history[0].heard > burst.last;
    return went_on && (robustness || burst.count == 1) ? Plea{} : Plea::out_of_sight();
  }

  [[nodiscard]] Words words(const Source& source, const Burst& burst) const {
    const auto robustness = source.cadence.proven_robustness(settings);
    const auto interval = seconds_text(settings.startup_interval);
    const bool apart = source.node.link.revisions().overlaps(revisions::holdtime_layout);
    return {fmt::format("{}, {}", robustness ? counted(*robustness, "HIS") : "2 HISs or more",
                        apart ? interval + " apart" : "within " + interval),
            burst.count == 1 ? "1 HIS"
                             : fmt::format("{} over {}", counted(burst.count, "HIS"),
                                           seconds_text(burst.last - burst.first.time)),
            "The host does not announce itself as it should when it starts."};
  }

  void judge_genid(const HisSeen& seen, State& state) {
    const Source& source = seen.source;
    const auto before = source.last->genid;
    if (!before || !seen.link.revisions().within(revisions::genid_layout)) return;
    if (before == seen.his.genid) {
      state.genid_doubts = 0;
      return genid_.met(seen.sender);
    }
    // On schedule, it takes a restart at just that time whose other HISs were lost. After a start,
    // it takes only the loss of its last HIS.
    const Duration gap = world.now() - source.last->heard;
    const Duration earlier = std::exchange(state.genid_gap, gap);
    const Duration period = source.cadence.periods() > 0 ? source.cadence.pattern()->interval
                            : state.genid_doubts > 0     ? earlier
                                                         : gap;
    const bool due = abs(gap - period) <= tolerance.of(period);
    const bool after_start = state.burst.count > 1 || state.burst.first.starts;
    state.genid_doubts = !due ? 0 : after_start ? 1 : state.genid_doubts + 2;
    genid_.suspect(
        at(seen),
        Words{fmt::format("GenID {:#06x}", *before), fmt::format("GenID {:#06x}", *seen.his.genid),
              "The GenID changes between periodic HISs, as if the host had crashed."},
        {.span = {source.last->heard, world.now()},
         .needs = {wait(sources.startup_gap)},
         .plea = [this, &source, heard = world.now(), doubts = std::max(state.genid_doubts, 1U)] {
           if (source.history[0].heard > heard) return Plea::cleared();
           if (world.now() < heard + sources.startup_gap) return Plea::out_of_sight();
           return Plea::assuming(assume::lost_by_capture, doubts);
         }});
  }

  void on_ending() {
    sources.for_each([&](Source& source) {
      periodic_.close(source.node, source.cadence);
      close(source, states_[source.node].burst);
    });
  }

  void on_census(Census& census) {
    sources.for_each([&](const Source& source) {
      if (source.history.empty()) return;
      NodeSummary& summary = census[source.node];
      summary.roles.emplace(summary.roles.begin(), "host");
      periodic_.describe(source.cadence, summary);
    });
  }

  Check global_source_{world, his_global_source};
  PeriodicChecks periodic_{
      world, {his_holdtime, his_robustness, his_interval}, "HIS", settings.his_interval};
  Check startup_{world, his_startup};
  Check genid_{world, his_genid};
  Per<Node, State> states_;
};

}  // namespace

void add_his_rules(World& world) { world.part<HisRules>(); }

}  // namespace msnip::conformance
