// Whether Reports agree with the interest record that the host's HISs leave at a router.

#include <algorithm>

#include "conformance/rules/families.hpp"
#include "conformance/rules/unseen_his.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule report_holdtime{
    "report.holdtime",
    Severity::error,
    "Wrong holdtime in a Report",
    "A Report states another holdtime than what remains of the host's HIS. It may count down "
    "from any HIS that the router could have heard last: an earlier one if it missed the latest, "
    "one that was due but that the capture missed, or one from before the capture.",
    {"8.2"},
    revisions::holdtime_layout,
    true};

constexpr Rule report_unrequested{
    "report.unrequested",
    Severity::error,
    "Report without an interest record",
    "A router sends a Report although the host's interest record has run out, even if the capture "
    "missed as many HISs in a row as the host's robustness allows. A host whose HISs are never "
    "seen "
    "has an unknown holdtime, so nothing is decided unless both of its timers are given.",
    {"5.2", "5.2", "3.3"},
    revisions::msnip,
    true};

constexpr Rule report_answers_invalid{
    "report.answers-invalid",
    Severity::warning,
    "Invalid HIS acted on",
    "A router answers an HIS, or resets its timer by one, that it had to drop: one with a wrong "
    "checksum, one that is too short, or from magma-04 on one without Router Alert.",
    {"8 and 8.1", "9.1", "6.1"},
    revisions::msnip,
    true};

class InterestRules final : public RuleFamily {
 public:
  explicit InterestRules(World& capture) : RuleFamily(capture) {
    world.events.his.connect<&InterestRules::on_his>(this);
    world.events.report.connect<&InterestRules::on_report>(this);
    world.events.finish.connect<&InterestRules::on_finish>(this);
  }

 private:
  /// What one router's last Report showed of its timer for a host.
  struct Countdown {
    const Node* router = nullptr;
    Time seen = never;
    Time expires = never;
    Time stale_at = never;       // the last HIS that was answered with an older one's timer
    unsigned stale_answers = 0;  // how many in a row were
    std::optional<Duration> proven_wrong;
  };

  struct State {
    std::vector<Countdown> countdowns;
    std::vector<StrayReport> strays;
  };

  static Countdown& countdown_of(State& state, const Node& router) {
    const auto found = std::ranges::find(state.countdowns, &router, &Countdown::router);
    return found != state.countdowns.end() ? *found : state.countdowns.emplace_back(&router);
  }

  void on_his(const HisSeen& seen) {
    if (seen.standing == Standing::dropped && !seen.link.routers.empty()) {
      world.timers.at(world.now() + world.reaction(), [this] { answers_invalid_.pass(); });
    }
    states_.look_past(seen.sender, &State::countdowns);
    State& state = states_[seen.sender];
    if (state.strays.empty()) return;
    for (StrayReport& stray : state.strays) {
      if (stray.heard.back() <= stray.time) stray.heard.push_back(world.now());
    }
    review(seen.sender, seen.sender.host.cadence.firm());
  }

  void on_report(const ReportSeen& seen) {
    if (seen.host.address.is_multicast()) return;
    Countdown& countdown = countdown_of(states_[seen.host], seen.sender);
    std::optional<Duration> holdtime;
    // The layout of a Report that is cut short is a guess, unless the link has shown it.
    const bool sure =
        seen.message.intact() || seen.link.revisions().within(revisions::holdtime_layout);
    if (sure && seen.message.has(Field::holdtime))
      holdtime = std::chrono::seconds(*seen.report.holdtime);
    if (holdtime || seen.message.intact()) judge(seen, holdtime, countdown);
    countdown.seen = world.now();
    countdown.expires = holdtime ? world.now() + *holdtime : never;
  }

  void judge(const ReportSeen& seen, const std::optional<Duration>& holdtime,
             Countdown& countdown) {
    const Host& host = seen.host.host;
    if (host.history.empty()) return judge_unheard_host(seen);
    const Time now = world.now();
    const Duration slack =
        holdtime_slack(settings, host.cadence, host.history[0].interest.holdtime);
    const bool continues = holdtime && abs(now + *holdtime - countdown.expires) <= slack;

    const HeardHis* last = nullptr;
    for (std::size_t age = 0; age < host.history.size(); ++age) {
      const HeardHis& his = host.history[age];
      if (his.standing == Standing::dropped) continue;
      if (!his.has_holdtime) return unrequested_.undecided();
      // An older HIS counts only if the router's timer can still be running from it.
      const bool reachable =
          last == nullptr || continues || his.interest.heard >= countdown.seen - world.reaction();
      if (last == nullptr) last = &his;
      const bool fits = holdtime ? abs(his.interest.expires() - now - *holdtime) <= slack
                                 : now <= his.interest.expires() + slack;
      if (!fits || !reachable) continue;
      if (holdtime) return accept(seen, *last, his, countdown);
      if (!restates_after_dropped_his(seen, countdown)) return unrequested_.pass();
    }

    if (const HeardHis* dropped = dropped_his_behind(host, holdtime, slack)) {
      return answers_invalid_.fail(
          at(seen), {"no reaction",
                     fmt::format("a Report that follows from the HIS in frame {}", dropped->frame),
                     "The router makes use of an invalid HIS."});
    }
    if (last == nullptr) return unrequested_.undecided();
    const bool reset = countdown.expires != never && !continues;
    suspect(seen,
            {&seen.sender, now, seen.packet.frame, holdtime,
             reset ? std::optional(countdown.seen) : std::nullopt, *last, host.maybe_started});
  }

  /// A Report can cross an HIS on the wire, but not every time.
  void accept(const ReportSeen& seen, const HeardHis& last, const HeardHis& origin,
              Countdown& countdown) {
    unrequested_.pass();
    const Time heard = last.interest.heard;
    if (&origin == &last) {
      countdown.stale_answers = 0;
      return holdtime_.pass();
    }
    if (world.now() - heard > world.reaction() || last.standing != Standing::accepted ||
        std::exchange(countdown.stale_at, heard) >= heard - world.startup_gap()) {
      return;
    }
    if (++countdown.stale_answers < 3) return holdtime_.undecided();
    holdtime_.fail(at(seen), holdtime_words(seen.host.address, world.now(), last,
                                            std::chrono::seconds(*seen.report.holdtime)));
  }

  /// Without a holdtime, an answer shows in that nothing else would have sent it.
  [[nodiscard]] bool restates_after_dropped_his(const ReportSeen& seen,
                                                const Countdown& countdown) const {
    const Host& host = seen.host.host;
    if (dropped_his_behind(host, std::nullopt, {}) == nullptr) return false;
    const bool prompted = host.last && world.now() - host.last->interest.heard <= world.reaction();
    const bool repeat = world.now() - countdown.seen <= settings.report_interval + world.reaction();
    return !prompted && !repeat && std::ranges::all_of(seen.records, [&](const Record& record) {
      return record.type == RecordType::transmit && host.records.transmits(record.group);
    });
  }

  [[nodiscard]] const HeardHis* dropped_his_behind(const Host& host,
                                                   std::optional<Duration> holdtime,
                                                   Duration slack) const {
    for (std::size_t age = 0; age < host.history.size(); ++age) {
      const HeardHis& his = host.history[age];
      if (his.standing != Standing::dropped) return nullptr;
      const bool timed_by =
          holdtime && abs(his.interest.expires() - world.now() - *holdtime) <= slack;
      if (timed_by || world.now() - his.interest.heard <= world.reaction()) return &his;
    }
    return nullptr;
  }

  void judge_unheard_host(const ReportSeen& seen) {
    holdtime_.undecided();
    if (!settings.robustness || !settings.his_interval) return unrequested_.undecided();
    // The capture may have missed a holdtime's worth of HISs, and the last of those lasts as long.
    const Duration holdtime = holdtime_for(*settings.robustness, *settings.his_interval);
    if (world.now() - seen.link.since <= 2 * holdtime) return unrequested_.undecided();
    world.timers.at(world.now() + *settings.robustness * world.startup_gap(),
                    [this, &host = seen.host, place = at(seen)] {
                      if (host.host.history.empty())
                        fail_unrequested(place, "it never sent an HIS");
                    });
  }

  /// An answer has no HOLD, and leaves out no group unless it is long enough to have been split.
  static bool is_unsolicited(const ReportSeen& seen) {
    constexpr std::size_t never_split = 16;
    const auto named = [&](const Address& group) {
      return std::ranges::find(seen.records, group, &Record::group) != seen.records.end();
    };
    const auto standing = seen.host.host.records.entries();
    return std::ranges::count(seen.records, RecordType::hold, &Record::type) > 0 ||
           (standing.size() <= never_split && std::ranges::any_of(standing, [&](const auto& entry) {
              return entry.router == seen.sender.address && !named(entry.group);
            }));
  }

  /// Later HISs can still clear a Report, so it waits for the next, or for a holdtime.
  void suspect(const ReportSeen& seen, StrayReport stray) {
    const Host& host = seen.host.host;
    stray.changes = is_unsolicited(seen);
    // Only the link's last unexpected Query is remembered, and others may have come before it.
    stray.prompted =
        world.may_answer_query(seen.host, stray.implied()) ||
        (stray.implied() > seen.link.since && stray.implied() < seen.link.unexpected_query);
    for (std::size_t age = host.history.size(); age-- > 0;) {
      stray.heard.push_back(host.history[age].interest.heard);
    }
    (stray.holdtime ? holdtime_ : unrequested_).undecided();
    world.timers.at(stray.time + patience(stray),
                    [this, &node = seen.host] { review(node, false); });

    constexpr std::size_t max_strays = 64;
    auto& strays = states_[seen.host].strays;
    if (strays.size() == max_strays) return;
    strays.push_back(std::move(stray));
    world.remember(1);
  }

  [[nodiscard]] Duration patience(const StrayReport& stray) const {
    return stray.last.interest.holdtime + max_likely_robustness * world.startup_gap();
  }

  void on_finish(Result& /*result*/) {
    finishing_ = true;
    for (Node& node : world.nodes) {
      if (!node.host.history.empty()) review(node, true);
    }
  }

  /// Accuses where nothing explains a Report. The rest waits for more to be known of the host's
  /// timers, unless `final` says that it will not be.
  void review(const Node& host, bool final) {
    State& state = states_[host];
    const auto ripe = [&](const StrayReport& stray) {
      return finishing_ || stray.heard.back() > stray.time ||
             world.now() >= stray.time + patience(stray);
    };
    const auto before = std::ssize(state.strays);
    std::erase_if(state.strays,
                  [&](const StrayReport& stray) { return ripe(stray) && accuse(host, stray); });
    if (final) {
      std::erase_if(state.strays, [&](const StrayReport& stray) {
        if (ripe(stray) && stray.holdtime) dismiss(host, stray);
        return ripe(stray);
      });
    }
    world.remember(std::ssize(state.strays) - before);
  }

  bool accuse(const Node& host, const StrayReport& stray) {
    const UnseenHis unseen(world, host, stray);
    if (!unseen.keeps_record_alive()) {
      fail_unrequested(place_of(host, stray),
                       fmt::format("its last HIS, in frame {}, ran out {} before", stray.last.frame,
                                   seconds_text(stray.time - stray.last.interest.expires())),
                       {{stray.last.interest.heard, stray.time},
                        stray.time - stray.last.interest.expires(),
                        true});
      return true;
    }
    if (!stray.holdtime || unseen.gives_holdtime() != UnseenHis::Excuse::none) return false;
    countdown_of(states_[host], *stray.router).proven_wrong = stray.holdtime;
    fail_stray(stray, holdtime_breach(host, stray));
    return true;
  }

  void fail_stray(const StrayReport& stray, Finding breach) {
    const InterestRecord& last = stray.last.interest;
    world.clock.countdown_slipped(report_holdtime, {last.heard, stray.time},
                                  stray.implied() - last.heard, stray.frame);
    // The router's timer may run from an earlier HIS, but from none that has run out.
    Measured measured{.span = {std::min(last.heard, stray.time - last.holdtime), stray.time},
                      .holds_unseen = true};
    for (const Time heard : stray.heard) {
      if (heard < measured.span.from || heard > stray.time) continue;
      measured.excess = std::min(measured.excess, abs(stray.implied() - heard));
    }
    holdtime_.fail(std::move(breach), measured);
  }

  [[nodiscard]] Finding holdtime_breach(const Node& host, const StrayReport& stray) const {
    return holdtime_.breach(place_of(host, stray),
                            holdtime_words(host.address, stray.time, stray.last, *stray.holdtime));
  }

  /// The last word on a Report that an unseen HIS could explain.
  void dismiss(const Node& host, const StrayReport& stray) {
    const UnseenHis unseen(world, host, stray);
    const bool far_fetched = unseen.gives_holdtime() == UnseenHis::Excuse::far_fetched;
    // A value that is proven wrong elsewhere does not get the benefit of such doubts.
    const bool proven = countdown_of(states_[host], *stray.router).proven_wrong == stray.holdtime;
    if (!far_fetched && !(proven && unseen.precedes_capture())) return;
    Finding finding = holdtime_breach(host, stray);
    if (!proven) {
      finding.severity = Severity::warning;
      finding.message +=
          " Only a host with a shorter interval than it shows, and a capture that keeps "
          "missing its HISs, would explain it.";
    }
    fail_stray(stray, std::move(finding));
  }

  static Place place_of(const Node& host, const StrayReport& stray) {
    return {*stray.router, stray.frame, stray.time, host.address};
  }

  static Words holdtime_words(const Address& host, Time time, const HeardHis& last,
                              Duration holdtime) {
    return {
        seconds_text(last.interest.time_left(time)), seconds_text(holdtime),
        fmt::format(
            "The Report's holdtime is not the time left of the {} that {} asked for in frame {}.",
            seconds_text(last.interest.holdtime), host, last.frame)};
  }

  void fail_unrequested(const Place& place, const std::string& why, const Measured& measured = {}) {
    unrequested_.fail(
        place,
        {fmt::format("no Report to {}", *place.source), "a Report",
         fmt::format("The router reports to a host that it cannot be tracking: {}.", why)},
        measured);
  }

  Check holdtime_{world, report_holdtime};
  Check unrequested_{world, report_unrequested};
  Check answers_invalid_{world, report_answers_invalid};
  Per<Node, State> states_;
  bool finishing_ = false;
};

}  // namespace

FamilyPointer interest_rules(World& world) { return std::make_unique<InterestRules>(world); }

}  // namespace msnip::conformance
