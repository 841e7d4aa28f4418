// Whether a router repeats a change as often as it should, and no more.

#include <map>

#include "conformance/msnip/rules.hpp"
#include "conformance/msnip/tracker.hpp"
#include "src/wire/known.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule report_repeats{
    "report.repeats",
    Severity::warning,
    "Change not repeated",
    "A change between TRANSMIT and HOLD is announced fewer times than the robustness, more than "
    "twice as often, or at the wrong spacing: one interval apart from magma-01 on, all within one "
    "interval before that. Unless it is given, the robustness is 2 to 7. A newer change cancels "
    "the repeats, and they must not go on after it. What may be an answer to an HIS is not "
    "judged.",
    {.magma_06 = "5.2", .idmr_01 = "5.2", .idmr_00 = "3.3"},
    revisions::msnip,
    true};

class RepeatRules : SourceRules {
 public:
  explicit RepeatRules(World& capture) : SourceRules(capture) {
    sources.report.connect<&RepeatRules::on_report>(this);
    world.ending.connect<&RepeatRules::on_ending>(this);
  }

 private:
  /// A change that is being repeated.
  struct Run {
    const Source* source;
    Place place;
    RecordType type;
    bool spaced;  // one interval apart, not all within one
    Time tracked_until;
    Time last = place.time;
    unsigned on_time = 1;  // of the latest in a row
    unsigned total = 1;
    Time cancelled = never;  // when the run that this one cancelled was due again
    bool judged = false;     // only further copies are counted
    bool resumes = false;    // it began just then
  };
  using Key = std::tuple<std::size_t, std::size_t, Address>;  // source, router and group

  void on_report(const ReportSeen& seen) {
    for (const Record& record : seen.records) {
      // Most Reports answer an HIS, while no change is under way.
      if (seen.answer && record.type == RecordType::transmit && runs_.empty()) continue;
      const Key key(seen.source.node.index, seen.sender.index, record.group);
      const auto run = runs_.find(key);
      const Statement* before = seen.source.statement(seen.sender, record.group);
      if (!is_usable(record) || seen.standing == Standing::doubtful) {
        runs_.erase(key);
      } else if (before == nullptr || before->type != record.type) {
        on_change(seen, record, key);
      } else if (run != runs_.end()) {
        on_repeat(run->second, seen.answer && record.type == RecordType::transmit);
      }
    }
    footprint_.update(world, runs_.size());
  }

  void on_change(const ReportSeen& seen, const Record& record, const Key& key) {
    const Time now = world.now();
    const auto& last = seen.source.last;
    Run run{&seen.source, at(seen, record.group), record.type, seen.report.holdtime.has_value(),
            seen.report.holdtime ? now + std::chrono::seconds(*seen.report.holdtime)
            : last               ? last->expires()
                                 : now};
    if (const auto older = runs_.extract(key)) {
      // Two changes in turn, each just when the one before the last was due again, are not changes.
      const Run& cancelled = older.mapped();
      run.cancelled = cancelled.last;
      run.resumes = run.spaced && is_on_time(run, cancelled.cancelled);
      if (run.resumes && cancelled.resumes) accuse_of_resuming(cancelled);
    }
    if (seen.answer && record.type == RecordType::transmit && run.cancelled == never) return;
    if (seen.answer && record.type == RecordType::transmit) run.total = 0;
    runs_.emplace(key, run);
    await(key, now, gap_ + world.reaction);
  }

  [[nodiscard]] bool is_on_time(const Run& run, Time since) const {
    const Duration late = world.now() - since - settings.report_interval;
    return (run.spaced ? abs(late) : late) <= tolerance.of(settings.report_interval);
  }

  void on_repeat(Run& run, bool answer) const {
    const bool on_time = is_on_time(run, run.spaced ? run.last : run.place.time);
    // One that is out of step may begin the repeats anew, after two changes that were never sent.
    if (answer && world.now() - run.last > gap_) return;
    run.on_time = on_time || answer || run.on_time >= least_ ? run.on_time + 1 : 1;
    if (!answer && run.total > 0) ++run.total;
    if ((on_time || !answer) && run.total <= most_ + 1) run.last = world.now();
  }

  /// A newer change can cancel a repeat, and take its time to show.
  void await(const Key& key, Time last, Duration patience) {
    world.timers.at(last + patience, [this, key, last] {
      const auto found = runs_.find(key);
      if (found == runs_.end() || found->second.place.time > last) return;
      Run& run = found->second;
      if (run.last > last && run.total <= most_)
        return await(key, run.last, run.judged ? lingering : gap_ + world.reaction);
      if (!run.judged || run.total > most_) judge(run);
      if (!std::exchange(run.judged, true) && run.total > 0 && run.total <= most_)
        return await(key, last, lingering);
      runs_.erase(found);
    });
  }

  void on_ending() {
    for (const auto& [key, run] : runs_) {
      if (run.judged) continue;
      if (run.on_time >= least_) {
        judge(run);
      } else if (run.total > 0) {
        repeats_.out_of_sight(run.place.subject);
      }
    }
  }

  void judge(const Run& run) {
    const Node& router = run.place.subject;
    if (run.total == 0) return;  // it began as an answer
    if (run.total > most_) {
      return repeats_.broken(run.place,
                             [&] { return words(run, "far more often than is needed"); });
    }
    if (run.on_time >= least_) return repeats_.met(router);
    // An answer can be stamped just before its HIS.
    const Duration early =
        run.source->history.empty() ? 1h : run.source->history[0].heard - run.place.time;
    if (run.type == RecordType::transmit && abs(early) <= tolerance.minimum) return;
    // The interest record may end before a repeat, and the capture may have begun between two.
    if (run.tracked_until - run.last <= gap_ + tolerance.rounding)
      return repeats_.out_of_sight(router);
    repeats_.suspect(run.place,
                     words(run, "too seldom or out of time, so one lost packet can hide it"),
                     {.span = {run.place.time - gap_, run.last + gap_},
                      .excess = world.reaction,
                      .needs = {watched(router.link.sight), discovery.alive(router)}});
  }

  void accuse_of_resuming(const Run& run) {
    repeats_.broken(run.place, [&] {
      return Words{"no repeat after a newer change", "TRANSMIT and HOLD in turn",
                   fmt::format("The router goes on repeating an outdated change for {}, so the "
                               "source may be left in the wrong state.",
                               *run.place.group)};
    });
  }

  [[nodiscard]] Words words(const Run& run, std::string_view how) const {
    const auto interval = seconds_text(settings.report_interval);
    return {
        fmt::format("{}, {}", counted(least_, "Report"),
                    run.spaced ? interval + " apart" : "within " + interval),
        run.total == 1 ? "1 Report in that time"
                       : fmt::format("{} over {}", counted(run.total, "Report"),
                                     seconds_text(run.last - run.place.time)),
        fmt::format("The change to {} for {} is announced {}.",
                    run.type == RecordType::transmit ? "TRANSMIT" : "HOLD", *run.place.group, how)};
  }

  static constexpr Duration lingering = 10s;
  const unsigned least_ = settings.robustness.value_or(Timers{}.robustness);
  const unsigned most_ = 2 * settings.robustness.value_or(max_likely_robustness);
  const Duration gap_ = world.at_most(settings.report_interval);
  Check repeats_{world, report_repeats};
  std::map<Key, Run> runs_;
  Footprint footprint_;
};

}  // namespace

void add_repeat_rules(World& world) { world.part<RepeatRules>(); }

}  // namespace msnip::conformance
