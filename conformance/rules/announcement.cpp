// Whether a router follows through on what it has told a host: repeats it, says it again in answer
// to each HIS, and keeps it fresh.

#include <algorithm>

#include "conformance/rules/families.hpp"
#include "src/model/host_table.hpp"
#include "src/wire/known.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule report_repeats{
    "report.repeats",
    Severity::warning,
    "Change not repeated",
    "A change between TRANSMIT and HOLD is announced fewer times than the robustness, which is 2 "
    "unless it is given, or at the wrong spacing: one interval apart from magma-01 on, all within "
    "one interval before that. A newer change cancels the repeats. What may be an answer to an HIS "
    "is not judged.",
    {"5.2", "5.2", "3.3"},
    revisions::msnip,
    true};

constexpr Rule report_answer{
    "report.answer",
    Severity::warning,
    "HIS not answered",
    "A router that goes on working does not answer an HIS with every group that it last put in "
    "TRANSMIT and still manages. The drafts disagree on whether it must, but unanswered the host's "
    "records run out (reading 3). A router with no such group need not answer.",
    {"5.1 and 7", "5.1", "3.2"},
    revisions::msnip,
    true};

constexpr Rule report_lapse{
    "report.lapse",
    Severity::warning,
    "Transmission record ran out",
    "A group's last transmission record runs out with no HOLD, while the host keeps soliciting, "
    "the router goes on and the range stays the same. The source stops although it has receivers.",
    {"5.2 and 6", "5.2 and 7", "3.3 and 4"},
    revisions::msnip,
    true};

class AnnouncementRules final : public RuleFamily {
 public:
  explicit AnnouncementRules(World& capture) : RuleFamily(capture) {
    world.events.his.connect<&AnnouncementRules::on_his>(this);
    world.events.report.connect<&AnnouncementRules::on_report>(this);
    world.events.expiry.connect<&AnnouncementRules::on_expiry>(this);
    world.events.finish.connect<&AnnouncementRules::on_finish>(this);
  }

 private:
  /// A change that is being repeated.
  struct Repeats {
    Time start;
    FrameNumber frame = 0;
    bool spaced = true;  // one interval apart, not all within one
    Time last;
    unsigned count = 1;
    unsigned misplaced = 0;
  };

  /// The last thing that a router told a host of a group.
  struct Statement {
    Address group;
    Node* router = nullptr;
    RecordType type = RecordType::hold;
    Time said;
    FrameNumber frame = 0;
    std::unique_ptr<Repeats> repeats;
  };

  struct Lapse {
    Node* router;
    Address group;
    Time said;
    FrameNumber frame;
    Time time;
  };

  struct State {
    std::vector<Statement> statements;  // by group
    Time asked = never;                 // the HIS whose answers are awaited
    FrameNumber asked_in = 0;
    bool answered = false;  // a Report since then has repeated every statement
    std::vector<Lapse> lapses;
  };

  /// The router's statement on the group, or else where it would go.
  static std::pair<std::vector<Statement>::iterator, bool> find(State& state, const Node& router,
                                                                const Address& group) {
    auto at = std::ranges::lower_bound(state.statements, group, {}, &Statement::group);
    while (at != state.statements.end() && at->group == group && at->router != &router) ++at;
    return {at, at != state.statements.end() && at->group == group};
  }

  void forget(State& state, const auto& outdated) {
    world.remember(-static_cast<std::ptrdiff_t>(std::erase_if(state.statements, outdated)));
  }

  void on_his(const HisSeen& seen) {
    if (seen.standing != Standing::accepted) return;
    states_.look_past(seen.sender, &State::statements);
    State& state = states_[seen.sender];
    judge_answers(seen.sender, state);
    if (seen.tracked) {
      for (const Lapse& lapse : state.lapses) judge_lapse(seen.sender, lapse, "the next HIS");
    } else {
      // While it was not Tracking, a router had no way to take anything back.
      forget(state, [](const Statement& /*statement*/) { return true; });
    }
    state.lapses.clear();
    if (state.asked != never) return;
    state.asked = world.now();
    state.asked_in = seen.his.frame;
    state.answered = false;
  }

  void on_report(const ReportSeen& seen) {
    State& state = states_[seen.host];
    judge_answers(seen.host, state);
    if (seen.standing == Standing::doubtful) {
      return forget(state,
                    [&](const Statement& statement) { return statement.router == &seen.sender; });
    }

    const auto& history = seen.host.host.history;
    const bool answer =
        !history.empty() && world.now() - history[0].interest.heard <= world.reaction();
    state.statements.reserve(TransmissionRecords::first_capacity);
    auto statement = state.statements.begin();
    bool in_order = true;
    for (const Record& record : seen.records) {
      if (!is_usable(record)) continue;
      // Records tend to come in order.
      bool known = statement != state.statements.end() && statement->group == record.group &&
                   statement->router == &seen.sender;
      in_order = in_order && known;
      if (!known) std::tie(statement, known) = find(state, seen.sender, record.group);
      if (!known) {
        statement = state.statements.insert(statement, {record.group, &seen.sender});
        world.remember(1);
      }
      if (!known || statement->type != record.type) {
        statement->repeats.reset();
        if (!answer) expect_repeats(seen, *statement);
      } else if (statement->repeats) {
        count_repeat(*statement->repeats, answer);
      }
      statement->type = record.type;
      statement->said = world.now();
      statement->frame = seen.packet.frame;
      ++statement;
    }
    state.answered = state.answered || (in_order && statement == state.statements.end());
  }

  void on_finish(Result& /*result*/) {
    for (Node& node : world.nodes) {
      if (!node.host.last) continue;
      State& state = states_[node];
      judge_answers(node, state);
      if (!node.host.soliciting(world.now(), tolerance)) continue;
      for (const Lapse& lapse : state.lapses) judge_lapse(node, lapse, "the capture's end");
    }
  }

  // report.repeats

  void expect_repeats(const ReportSeen& seen, Statement& statement) {
    // The capture may have begun between two repeats, and the interest record may end before one.
    const Time now = world.now();
    const auto& last = seen.host.host.last;
    const Time tracked_until = seen.report.holdtime
                                   ? now + std::chrono::seconds(*seen.report.holdtime)
                               : last ? last->interest.expires()
                                      : now;
    if (now - seen.link.since <= std::max(repeat_gap_, world.reaction()) ||
        tracked_until - now <= (robustness_ - 1) * repeat_gap_ + tolerance.rounding) {
      return repeats_.undecided();
    }
    statement.repeats =
        std::make_unique<Repeats>(now, seen.packet.frame, seen.report.holdtime.has_value(), now);
    await_repeat(seen.host, seen.sender, statement.group, now);
  }

  void count_repeat(Repeats& repeats, bool answer) const {
    const Duration error = abs(world.now() - repeats.last - settings.report_interval);
    const bool on_time = repeats.spaced && error <= tolerance.of(settings.report_interval);
    if (on_time) repeats.last = world.now();
    ++(on_time || answer || !repeats.spaced ? repeats.count : repeats.misplaced);
  }

  void await_repeat(Node& host, Node& router, const Address& group, Time last) {
    repeats_.undecided();
    world.timers.at(last + repeat_gap_, [this, &host, &router, group, last] {
      const auto [statement, known] = find(states_[host], router, group);
      if (!known || !statement->repeats || statement->repeats->start > last) return;
      if (statement->repeats->count < robustness_ && statement->repeats->last > last) {
        return await_repeat(host, router, group, statement->repeats->last);
      }
      judge_repeats(host, *statement, *std::exchange(statement->repeats, nullptr));
    });
  }

  void judge_repeats(const Node& host, const Statement& statement, const Repeats& repeats) {
    if (repeats.count >= robustness_) return repeats_.pass();
    const auto interval = seconds_text(settings.report_interval);
    const Words words{
        fmt::format("{}, {}", counted(robustness_, "Report"),
                    repeats.spaced ? interval + " apart" : "within " + interval),
        repeats.misplaced > 0
            ? fmt::format("{} over {}", counted(repeats.count + repeats.misplaced, "Report"),
                          seconds_text(statement.said - repeats.start))
            : fmt::format("{} in that time", counted(repeats.count, "Report")),
        fmt::format("The change to {} for {} is not repeated as it should be, so one lost packet "
                    "can hide it.",
                    statement.type == RecordType::transmit ? "TRANSMIT" : "HOLD", statement.group)};
    repeats_.fail_if_alive(*statement.router, repeats.start - world.reaction(), world.now(),
                           repeats_.breach({*statement.router, repeats.frame, repeats.start,
                                            host.address, statement.group},
                                           words));
  }

  // report.answer

  /// Runs at the host's next event after the deadline, which saves a timer for each HIS.
  void judge_answers(const Node& host, State& state) {
    if (state.asked == never || world.now() <= state.asked + world.reaction()) return;
    const Time asked = std::exchange(state.asked, never);
    if (!state.answered) return judge_statements(host, state, asked);
    if (state.statements.empty()) return;
    answer_.pass();
    lapse_.pass();
  }

  void judge_statements(const Node& host, State& state, Time asked) {
    std::vector<const Node*> accused;
    bool outdated = false;
    const auto is_outdated = [&](const Statement& statement) {
      const bool settled =
          !statement.repeats && asked - statement.said > max_likely_robustness * repeat_gap_;
      return settled &&
             (statement.type == RecordType::hold || statement.said <= upheaval(*statement.router));
    };
    for (const Statement& statement : state.statements) {
      // An answer can be stamped just before its HIS, where the two take different queues.
      if (statement.said >= asked - tolerance.minimum) {
        answer_.pass();
        lapse_.pass();
      } else if (is_outdated(statement)) {
        outdated = true;
      } else if (statement.type == RecordType::transmit &&
                 world.manages(host.link, statement.group) != false &&
                 std::ranges::find(accused, statement.router) == accused.end()) {
        accused.push_back(statement.router);
        answer_.fail_if_alive(
            *statement.router, statement.said, asked + world.reaction(),
            answer_.breach(
                {*statement.router, state.asked_in, asked, host.address, statement.group},
                {fmt::format("TRANSMIT {} within {}", statement.group,
                             seconds_text(tolerance.reaction)),
                 "none",
                 fmt::format("The router does not answer the HIS of {} with a group that it put in "
                             "TRANSMIT in frame {}. It may have missed the HIS.",
                             host.address, statement.frame)}));
      }
    }
    if (outdated) forget(state, is_outdated);
  }

  // report.lapse

  void on_expiry(const Expired& expired) {
    const Node& node = expired.host;
    const Host& host = node.host;
    const auto& [group, router, expires] = expired.record;
    State& state = states_[node];
    const auto [statement, known] = find(state, *node.link.nodes.at(router), group);
    const SourceState after = host_table::state_of(world.manages(node.link, group).value_or(true),
                                                   host.records.transmits(group));
    world.tell({Activity::Kind::expiry, expires, known ? statement->frame : 0, node.link.id,
                node.address, group, router, after});

    // A record that ends with the interest record is no lapse.
    if (!known || after != SourceState::hold || !host.last || expires <= host.blind_until) return;
    if (host.last->interest.expires() - expires > tolerance.rounding + tolerance.minimum) {
      lapse_.undecided();
      state.lapses.push_back(
          {statement->router, group, statement->said, statement->frame, expires});
    }
  }

  /// For a host that has gone on until now.
  void judge_lapse(const Node& host, const Lapse& lapse, std::string_view now) {
    lapse_.fail_if_alive(
        *lapse.router, lapse.said, lapse.time,
        lapse_.breach(
            {*lapse.router, lapse.frame, lapse.time, host.address, lapse.group},
            {"a refresh or a HOLD before the record runs out",
             fmt::format("it ran out after {}, {} before {}", seconds_text(lapse.time - lapse.said),
                         seconds_text(world.now() - lapse.time), now),
             fmt::format("The record for {} lapses, so {} stops sending although it has receivers.",
                         lapse.group, host.address)}));
  }

  const unsigned robustness_ = settings.robustness.value_or(Timers{}.robustness);
  const Duration repeat_gap_ = settings.report_interval + tolerance.of(settings.report_interval);
  Check repeats_{world, report_repeats};
  Check answer_{world, report_answer};
  Check lapse_{world, report_lapse};
  Per<Node, State> states_;
};

}  // namespace

FamilyPointer announcement_rules(World& world) {
  return std::make_unique<AnnouncementRules>(world);
}

}  // namespace msnip::conformance
