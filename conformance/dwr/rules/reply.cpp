// When interior routers answer a DWR Query, and with which groups.

#include <algorithm>

#include "conformance/dwr/rules.hpp"
#include "conformance/dwr/tracker.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule dwr_response_time{
    "dwr.response-time",
    Severity::warning,
    "Queried group not reported in time",
    "Nobody reports a queried group within the response time, although a Report of it stands. The "
    "subject is the router that reported it last, once that router is heard again. A Leave of "
    "either kind ends a Report. A unicast reply is missed only where the capture showed the one "
    "before it. Only the Queries of a router that is already querier count.",
    {.dwr_05 = "4.1.1 and 4.1.2"},
    revisions::dwr,
    true};

constexpr Rule dwr_report_scope{
    "dwr.report-scope",
    Severity::warning,
    "Reply goes beyond a restricted Query",
    "While only restricted Queries are open, a Report names a group that none of them asks for, "
    "together with one that they do ask for or one that its sender has reported before. A Report "
    "of new groups alone is unsolicited, and is no reply.",
    {.dwr_05 = "4.1.2"},
    revisions::dwr,
    true};

constexpr Rule dwr_suppression{
    "dwr.suppression",
    Severity::warning,
    "Report that should have been suppressed",
    "A router multicasts a group that another router reported for the same Query more than a "
    "round trip before. Summaries, unicast replies, masks and unknown options suppress nothing "
    "here. A Report is taken for unsolicited if its sender has already answered, or was heard "
    "before the Query and now names one group that is new to it.",
    {.dwr_05 = "4.1.3"},
    revisions::dwr,
    true};

class DwrReplyRules : DwrRules {
 public:
  explicit DwrReplyRules(World& capture) : DwrRules(capture) {
    domains.query.connect<&DwrReplyRules::on_query>(this);
    domains.report.connect<&DwrReplyRules::on_report>(this);
  }

 private:
  struct Round {
    FrameNumber frame = 0;
    Time time;
    Address replies_to;
    Duration response;
    std::vector<Prefix> groups;  ///< empty for a general Query
  };

  void on_query(const DwrSeen& seen) {
    // While an election is unsettled, the fault is sought among the border routers.
    if (seen.domain.querier(world.now()) != &seen.router) return;
    const dwr::Timers& timers = seen.border.timers;
    const bool all = seen.content.general();
    Round round{seen.packet.frame, world.now(), dwr::reply_address(seen.packet, seen.content),
                all ? timers.response : timers.fast_response};
    for (const dwr::Entry& entry : seen.content.entries) {
      if (entry.caveats.none() && seen.domain.claims.find(entry.groups) != nullptr) {
        round.groups.push_back(entry.groups);
      }
    }
    if (!seen.content.caveats.none() || seen.domain.claims.size() == 0) return;
    if (!all && round.groups.empty()) return;

    // Each repeat of a group Query may restart a router's timer.
    const Time deadline =
        world.now() + margins.reply((all ? 1 : timers.robustness) * round.response);
    world.remember(std::ssize(round.groups));
    world.timers.at(deadline, [this, &domain = seen.domain, round = std::move(round)] {
      world.remember(-std::ssize(round.groups));
      close(domain, round);
    });
  }

  void close(DwrDomain& domain, const Round& round) {
    const Time asked = round.time - margins.crossing;
    if (round.groups.empty()) {
      // So may a second general Query, which then has the last word.
      if (domain.general.time > round.time) return;
      while (const auto due = domain.claims.take_due(asked)) {
        miss(domain, round, due->first, due->second);
      }
    }
    for (const Prefix& groups : round.groups) {
      const DwrClaim* claim = domain.claims.find(groups);
      if (claim == nullptr || claim->time > asked) continue;
      miss(domain, round, groups, *claim);
      domain.claims.erase(groups);
    }
  }

  void miss(const DwrDomain& domain, const Round& round, const Prefix& groups,
            const DwrClaim& claim) {
    const Duration lifetime = domain.election.timers().membership();
    const bool visible = round.replies_to.is_multicast() || round.replies_to == claim.destination;
    if (claim.shared || claim.summarised || round.time > claim.time + lifetime ||
        std::exchange(claim.by->unanswered, round.frame) == round.frame) {
      return;
    }
    if (!visible) return response_time_.out_of_sight(*claim.by->node);
    response_time_.suspect(
        {*claim.by->node, round.frame, round.time, {}, groups.address()},
        Words{fmt::format("a Report within {}", seconds_text(round.response)), "none in time",
              fmt::format("The router was the last to report {} and no Leave followed, yet "
                          "nobody answered this Query for it in time.",
                          groups_text(groups))},
        left_undone(*claim.by, domain, claim.time, lifetime));
  }

  void on_report(const DwrSeen& seen) {
    if (seen.summary) return;
    const DwrDomain& domain = seen.domain;
    const bool general_open = world.now() <= domain.general.closes;
    if (!general_open && domain.restricted.size() > 0) judge_scope(seen);

    bool blamed = false;
    for (const dwr::Entry& entry : seen.content.entries) {
      const DwrQuestion* question = latest_question(domain, entry.groups);
      const DwrClaim* claim = domain.claims.find(entry.groups);
      if (question == nullptr || !question->binding) continue;
      if (claim != nullptr && claim->time < question->time) response_time_.met(*seen.router.node);
      if (claim == nullptr || !seen.multicast() || blamed) continue;
      blamed = judge_suppression(seen, entry, *question, *claim);
    }
  }

  /// Null unless a Query about the group is open.
  [[nodiscard]] const DwrQuestion* latest_question(const DwrDomain& domain,
                                                   const Prefix& groups) const {
    const DwrQuestion* own = domain.restricted.overlap(groups);
    if (world.now() > domain.general.closes) return own;
    return own != nullptr && own->time > domain.general.time ? own : &domain.general;
  }

  /// Whether it found a breach.
  bool judge_suppression(const DwrSeen& seen, const dwr::Entry& entry, const DwrQuestion& question,
                         const DwrClaim& claim) {
    const DwrRouter& router = seen.router;
    if (claim.by == &router || !claim.destination.is_multicast() || !entry.caveats.none() ||
        entry.masked) {
      return false;
    }
    const Duration delay = world.now() - claim.time;
    if (claim.time <= question.time + margins.crossing || delay <= margins.crossing) {
      suppression_.met(*seen.router.node);
      return false;
    }
    const bool answered =
        router.last_report > question.time && router.last_report < world.now() - margins.crossing;
    const bool news = router.first_heard < question.time && seen.content.entries.size() == 1 &&
                      claim.before != &router;
    if (answered || news || !seen.domain.watched_since(question.time)) {
      suppression_.out_of_sight(*seen.router.node);
      return false;
    }
    suppression_.broken(at(seen, entry.groups.address()), [&] {
      return Words{"no second Report for one Query",
                   fmt::format("one {} after the first", seconds_text(delay)),
                   fmt::format("The router reports {}, which {} has already answered for. Only a "
                               "lost Report or a member that has just joined would call for that.",
                               groups_text(entry.groups), claim.by->node->address)};
    });
    return true;
  }

  void judge_scope(const DwrSeen& seen) {
    const DwrDomain& domain = seen.domain;
    const dwr::Entry* outside = nullptr;
    bool reply = false;
    for (const dwr::Entry& entry : seen.content.entries) {
      if (domain.restricted.overlap(entry.groups) != nullptr) {
        reply = true;
      } else if (entry.caveats.none()) {
        if (outside == nullptr) outside = &entry;
        reply |= is_old_news(seen, entry.groups);
      }
    }
    if (!reply) return;
    if (outside == nullptr) return scope_.met(*seen.router.node);
    // A general Query from before the capture is open for less than an interval.
    const Time since = world.now() - domain.election.timers().query_interval;
    if (!domain.watched_since(std::max(domain.general.time, since)))
      return scope_.out_of_sight(*seen.router.node);
    scope_.broken(at(seen, outside->groups.address()), [&] {
      return Words{"only the groups that were asked for", groups_text(outside->groups),
                   "The reply to a restricted Query names a group that the Query does not."};
    });
  }

  Check response_time_{world, dwr_response_time};
  Check scope_{world, dwr_report_scope};
  Check suppression_{world, dwr_suppression};
};

}  // namespace

void add_dwr_reply_rules(World& world) { world.part<DwrReplyRules>(); }

}  // namespace msnip::conformance
