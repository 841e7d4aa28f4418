// Whether an IGMPv3 or MLDv2 host announces its changes, and keeps to them.

#include <algorithm>

#include "conformance/membership/rules.hpp"
#include "conformance/membership/tracker.hpp"
#include "src/wire/filter_names.hpp"

namespace msnip::conformance::membership {
namespace {

constexpr Rule member_change{
    "member.change",
    Severity::warning,
    "Record does not follow from the host's state",
    "An answer contradicts what the host last announced, a new mode is announced where only "
    "sources changed, or IS_IN, ALLOW or BLOCK lists no source. To announce the same state again "
    "is right, and so is a record that is split or cut at the MTU.",
    {.rfc3376 = "5.1 and 5.2", .rfc3810 = "6.1 and 6.3"},
    revisions::all,
    true};

constexpr Rule member_repeats{
    "member.repeats",
    Severity::warning,
    "Change announced only once",
    "An IGMPv3 or MLDv2 host that goes on working does not repeat a change within 10 s, and no "
    "later change took its place. One lost Report then delays a join until the next Query. Hosts "
    "need not adopt a higher robustness than 2, so one repeat is enough.",
    {.rfc3376 = "5.1", .rfc3810 = "6.1"},
    revisions::all,
    true};

std::string listed(std::string_view kind, const auto& sources) {
  if (sources.size() > 4) return fmt::format("{} of {}", kind, counted(sources.size(), "source"));
  return fmt::format("{} {{{}}}", kind, fmt::join(sources, ", "));
}

class ChangeRules : Follower {
 public:
  explicit ChangeRules(World& capture) : Follower(capture) {
    tracker.claim.connect<&ChangeRules::on_claim>(this);
  }

 private:
  using Known = Subscription::Known;
  using enum FilterType;

  struct Habit {
    bool repeats = false;
    FrameNumber single = 0;  // its last change that showed only once
  };

  void on_claim(const Claim& claim) {
    if (claim.older()) return;
    judge_record(claim);
    if (claim.states()) return;
    // Sources that change while a new mode is still being announced go into its records.
    const Subscription& held = claim.before;
    const bool merges = claim.type < allow && claim.after.excludes == held.filter.excludes;
    if (world.now() - held.changed > tracker.repeat_time || (claim.alters() && !merges)) {
      world.timers.at(world.now() + tracker.repeat_time, [this, &held] { judge_repeats(held); });
    } else if (held.change_frame != claim.seen.packet.frame) {
      repeats_.met(claim.seen.sender);
      habits_[claim.seen.sender].repeats = true;
    }
  }

  void judge_record(const Claim& claim) {
    const Subscription& held = claim.before;
    if (claim.sources.empty() && (claim.type == is_include || claim.type >= allow)) {
      return change_.broken(claim.place(), [&] {
        return Words{"no such record", fmt::format("{} without sources", name(claim.type)),
                     fmt::format("The record for {} says nothing.", held.group.address)};
      });
    }
    if (held.known == Known::nothing) return;
    const Plea plea = claim.states() ? weigh_answer(claim) : weigh_change(claim);
    if (plea.kind == Plea::Kind::cleared) return change_.met(claim.seen.sender);

    // An answer can overtake the announcement of a change.
    const Time now = world.now();
    change_.suspect(
        claim.place(),
        Words{
            fmt::format("a record that follows from {}",
                        listed(held.filter.excludes ? "EXCLUDE" : "INCLUDE", held.filter.sources)),
            listed(name(claim.type), claim.sources),
            fmt::format("The record for {} does not go with what the host said up to frame {}.",
                        held.group.address, held.frame)},
        {.span = {held.reported, now},
         .needs = {wait(world.reaction)},
         .plea = [&held, plea, now, answer = claim.states()] {
           return answer && held.changed >= now ? Plea::cleared() : plea;
         }});
  }

  static Plea weigh_answer(const Claim& claim) {
    const SourceFilter& before = claim.before.filter;
    if (before.excludes != claim.after.excludes) return {};
    if (!claim.alters() || claim.before.known != Known::all) return Plea::cleared();
    const bool fewer = std::ranges::includes(before.sources, claim.after.sources);
    return fewer ? Plea::assuming(assume::restart, 1) : Plea{};
  }

  [[nodiscard]] Plea weigh_change(const Claim& claim) const {
    const Subscription& held = claim.before;
    const bool stays_in_mode = claim.type < allow && held.filter.excludes == claim.after.excludes;
    if (!stays_in_mode || !claim.alters() || claim.partial || held.known != Known::all ||
        world.now() - held.changed <= tracker.repeat_time) {
      return Plea::cleared();
    }
    if (claim.renews) return Plea::assuming(assume::restart, 1);
    // A join of every source that is narrowed at once shows only as TO_IN.
    return held.filter.is_member() ? Plea{} : Plea::assuming(missed_by_capture, 1);
  }

  void judge_repeats(const Subscription& held) {
    const Time sent = world.now() - tracker.repeat_time;
    if (held.changed != sent) return;
    const Node& node = held.host.node;
    Lan& lan = tracker.lans[node.link];

    // An older Query cancels the repeats.
    const auto older = [&](const Asked& asked) {
      return asked.version != Version::igmpv3 && asked.time >= sent - world.reaction;
    };
    if (lan.timers.robustness == 1 || held.version != Version::igmpv3 ||
        std::ranges::any_of(lan.general, older) || std::ranges::any_of(held.group.queries, older)) {
      return;
    }
    Habit& habit = habits_[node];
    const FrameNumber before = std::exchange(habit.single, held.change_frame);
    if (before == held.change_frame) return;
    // The other Report may be from before the capture, or from before or after it had an address.
    const Time earliest = sent - tracker.repeat_time;
    const Nameless past = lan.nameless_past(node);
    if (!held.host.sight.covers(earliest) ||
        (node.address.is_unspecified() ? past.named : past.last) >= earliest) {
      return repeats_.out_of_sight(node);
    }
    Grounds grounds{.span = {sent + 1us, sent + unsolicited_membership_interval}};
    // A host that goes down has no time to repeat its leave, but that does not make a habit.
    if (before == 0 || habit.repeats || past.last != never) {
      grounds.needs = {alive(node)};
      if (!held.filter.is_member())
        grounds.plea = [] { return Plea::assuming(assume::restart, 1); };
    }
    repeats_.suspect(
        {node,
         held.change_frame,
         sent,
         {},
         held.group.address,
         rfc_of(Version::igmpv3, node.link.family)},
        Words{"the change in 2 Reports or more", "in 1",
              fmt::format("The host does not repeat its change for {}, or the capture missed that.",
                          held.group.address)},
        std::move(grounds));
  }

  Per<Node, Habit> habits_;
  Check change_{world, member_change};
  Check repeats_{world, member_repeats};
};

}  // namespace

void add_change_rules(World& world) { world.part<ChangeRules>(); }

}  // namespace msnip::conformance::membership
