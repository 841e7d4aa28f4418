// Whether Reports agree with the interest record that the host's HISs leave at a router.

#include "conformance/msnip/rules.hpp"
#include "conformance/msnip/tracker.hpp"
#include "conformance/msnip/unseen_his.hpp"
#include "conformance/timing/clock_watch.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule report_holdtime{
    "report.holdtime",
    Severity::error,
    "Wrong holdtime in a Report",
    "A Report states another holdtime than what remains of the host's last HIS. It is excused if "
    "it counts down from an HIS that was due and that the capture missed, or from an earlier one "
    "because the router missed the last. An excuse that takes several coincidences is a warning.",
    {.magma_06 = "8.2"},
    revisions::holdtime_layout,
    true};

constexpr Rule report_unrequested{
    "report.unrequested",
    Severity::error,
    "Report without an interest record",
    "A router sends a Report although the host's interest record has run out, even if the capture "
    "missed as many HISs in a row as the host's robustness allows. A host whose HISs are never "
    "seen has an unknown holdtime, so nothing is decided unless both of its timers are given.",
    {.magma_06 = "5.2", .idmr_01 = "5.2", .idmr_00 = "3.3"},
    revisions::msnip,
    true};

constexpr Rule report_answers_invalid{
    "report.answers-invalid",
    Severity::warning,
    "Invalid HIS acted on",
    "A router answers an HIS, or resets its timer by one, that it had to drop: one with a wrong "
    "checksum, one that is too short, or from magma-04 on one without Router Alert.",
    {.magma_06 = "8 and 8.1", .idmr_01 = "9.1", .idmr_00 = "6.1"},
    revisions::msnip,
    true};

class InterestRules : SourceRules {
 public:
  explicit InterestRules(World& capture) : SourceRules(capture) {
    sources.his.connect<&InterestRules::on_his>(this);
    sources.report.connect<&InterestRules::on_report>(this);
  }

 private:
  /// What one router's last Report showed of its timer for a host.
  struct Countdown {
    const Node* router = nullptr;
    Time seen = never;
    Time expires = never;
  };

  Countdown& countdown_of(const Source& source, const Node& router) {
    auto& all = countdowns_[source.node];
    const auto found = std::ranges::find(all, &router, &Countdown::router);
    return found != all.end() ? *found : all.emplace_back(&router);
  }

  void on_his(const HisSeen& seen) {
    if (seen.standing != Standing::dropped) return;
    world.timers.at(world.now() + world.reaction,
                    [this, &source = seen.source, heard = world.now()] {
                      for (const Node* router : source.reporters) {
                        if (countdown_of(source, *router).seen < heard)
                          answers_invalid_.met(*router);
                      }
                    });
  }

  void on_report(const ReportSeen& seen) {
    if (seen.source.node.address.is_multicast()) return;
    // The layout of a Report that is cut short is a guess, unless the link has shown it.
    const bool sure =
        seen.message.intact() || seen.link.revisions().within(revisions::holdtime_layout);
    std::optional<Time> expires;
    if (sure && seen.message.has(Field::holdtime)) {
      expires = world.now() + std::chrono::seconds(*seen.report.holdtime);
    }
    Countdown& countdown = countdown_of(seen.source, seen.sender);
    if (expires || seen.message.intact()) judge(seen, expires, countdown);
    countdown = {&seen.sender, world.now(), expires.value_or(never)};
  }

  /// The requirement: the holdtime is the time left of the last HIS, and there is some left.
  void judge(const ReportSeen& seen, std::optional<Time> expires, const Countdown& before) {
    const Source& source = seen.source;
    const HeardHis* last = newest_valid(source.history);
    const Duration slack = holdtime_slack(settings, source);
    const bool tracking = last != nullptr && world.now() <= last->expires() + slack;
    const bool right = tracking && (!expires || abs(*expires - last->expires()) <= slack);

    const bool invalid_since = !source.history.empty() && last != &source.history[0];
    if (invalid_since && acts_on_invalid(seen, expires, right, before)) return;
    if (last == nullptr || !last->readable) return judge_unheard_host(seen);
    if (tracking) unrequested_.met(seen.sender);
    if (right && expires) holdtime_.met(seen.sender);
    if (right) return;

    const bool reset = expires && before.expires != never && abs(*expires - before.expires) > slack;
    suspect(seen, {world.now(), expires.value_or(never), reset ? before.seen : never, *last,
                   purpose_of(seen)});
  }

  static const HeardHis* newest_valid(const HisHistory& history) {
    for (std::size_t age = 0; age < history.size(); ++age) {
      if (history[age].standing != Standing::dropped) return &history[age];
    }
    return nullptr;
  }

  [[nodiscard]] StrayReport::Purpose purpose_of(const ReportSeen& seen) const {
    using enum StrayReport::Purpose;
    const Duration repeating = max_likely_robustness * world.at_most(settings.report_interval);
    auto purpose = seen.records.empty() ? unknown : answer;
    for (const Record& record : seen.records) {
      const Statement* before = seen.source.statement(seen.sender, record.group);
      if (record.type == RecordType::hold || (before != nullptr && before->type != record.type)) {
        return change;
      }
      if (before == nullptr || world.now() - before->since <= repeating) purpose = unknown;
    }
    // An answer leaves out no group, unless it is long enough to have been split.
    constexpr std::size_t never_split = 16;
    const auto left_out = [&](const Statement& statement) {
      return statement.live && statement.router == &seen.sender &&
             std::ranges::count(seen.records, statement.group, &Record::group) == 0;
    };
    const auto& all = seen.source.statements;
    const bool partial = purpose == unknown && !seen.answer && all.size() <= never_split &&
                         std::ranges::any_of(all, left_out);
    return partial ? change : purpose;
  }

  /// The host's next HIS shows which of them the capture can have missed.
  void suspect(const ReportSeen& seen, const StrayReport& report) {
    Source& source = seen.source;
    const HeardHis& last = report.last;
    const Need next_his = next(source.solicits, last.holdtime);
    if (report.time > last.expires() + holdtime_slack(settings, source)) {
      unrequested_.suspect(
          at(seen),
          unrequested(source, fmt::format("its last HIS, in frame {}, ran out {} before",
                                          last.frame, seconds_text(report.time - last.expires()))),
          {.span = {last.heard, report.time},
           .excess = report.time - last.expires(),
           .needs = {next_his},
           .plea = [this, &source, report] { return unseen(source, report).keeps_record(); }});
    }
    if (report.expires == never) return;

    const auto words = [&source, last, time = report.time, expires = report.expires] {
      return Words{seconds_text(last.time_left(time)), seconds_text(expires - time),
                   fmt::format("The Report's holdtime is not the time left of the {} that {} asked "
                               "for in frame {}.",
                               seconds_text(last.holdtime), source.node.address, last.frame)};
    };
    const auto plea = [this, &source, report, frame = seen.packet.frame] {
      const Plea best = unseen(source, report).gives_holdtime();
      if (best.coincidences >= Plea::far_fetched) {
        clock_.countdown_slipped({report.last.heard, report.time},
                                 report.expires - report.last.expires(), frame);
      }
      return best;
    };
    holdtime_.suspect(at(seen), words,
                      {.span = {std::min(last.heard, report.time - last.holdtime), report.time},
                       .excess = abs(report.expires - last.expires()),
                       .needs = {next_his},
                       .plea = plea});
  }

  [[nodiscard]] UnseenHis unseen(const Source& source, const StrayReport& report) const {
    return {
        world, source, report,
        queriers.may_have_prompted(source.node.link, report.implied(), source.may_have_started)};
  }

  /// Judges a Report that comes while the host's last HIS is one to be dropped.
  bool acts_on_invalid(const ReportSeen& seen, std::optional<Time> expires, bool right,
                       const Countdown& before) {
    const Source& source = seen.source;
    const HeardHis& invalid = source.history[0];
    const Time now = world.now();
    const bool timed_by_it =
        expires && abs(*expires - invalid.expires()) <= holdtime_slack(settings, source);
    // Without a holdtime, an answer shows in that nothing else would have sent it.
    const bool needless = !expires && seen.answer && now - source.solicits.last > world.reaction &&
                          now - before.seen > settings.report_interval + world.reaction &&
                          purpose_of(seen) == StrayReport::Purpose::answer;
    if (right ? !needless : !timed_by_it && !seen.answer) return false;
    answers_invalid_.broken(at(seen), [&] {
      return Words{"no reaction",
                   fmt::format("a Report that follows from the HIS in frame {}", invalid.frame),
                   "The router makes use of an invalid HIS."};
    });
    return true;
  }

  void judge_unheard_host(const ReportSeen& seen) {
    const Source& source = seen.source;
    if (seen.report.holdtime) holdtime_.out_of_sight(seen.sender);
    if (!settings.robustness || !settings.his_interval)
      return unrequested_.out_of_sight(seen.sender);
    // The capture may have missed a holdtime's worth of HISs, and the last of those lasts as long.
    const Duration holdtime = holdtime_for(*settings.robustness, *settings.his_interval);
    unrequested_.suspect(
        at(seen), unrequested(source, "it never sent an HIS"),
        {.span = {world.now() - 2 * holdtime, world.now()},
         .needs = {watched(seen.link.sight), wait(*settings.robustness * sources.startup_gap)},
         .plea = [&source] { return source.history.empty() ? Plea{} : Plea::out_of_sight(); }});
  }

  static Words unrequested(const Source& source, std::string_view why) {
    return {fmt::format("no Report to {}", source.node.address), "a Report",
            fmt::format("The router reports to a host that it cannot be tracking: {}.", why)};
  }

  ClockWatch& clock_ = world.part<ClockWatch>();
  Check holdtime_{world, report_holdtime};
  Check unrequested_{world, report_unrequested};
  Check answers_invalid_{world, report_answers_invalid};
  Per<Node, std::vector<Countdown>> countdowns_;
};

}  // namespace

void add_interest_rules(World& world) { world.part<InterestRules>(); }

}  // namespace msnip::conformance
