// Whether a member answers Queries, and in time.

#include <algorithm>

#include "conformance/membership/rules.hpp"
#include "conformance/membership/tracker.hpp"

namespace msnip::conformance::membership {
namespace {

constexpr Rule member_answer{
    "member.answer",
    Severity::warning,
    "Member does not answer",
    "A host that proves to be still a member, by a later answer or by leaving, answered late, or "
    "left RV Queries in a row unanswered while no older Report spoke for it. This is the usual "
    "reason for a stream that stops after a few minutes. Queries that a host may ignore do not "
    "count, and a querier's own Reports are not judged.",
    {.rfc1112 = "appendix I", .rfc2236 = "3", .rfc3376 = "5.2", .rfc2710 = "4", .rfc3810 = "6.2"},
    revisions::all,
    true};

/// The Queries that a member had to answer, and did not.
struct Silence {
  unsigned queries = 0;
  const Asked* first = nullptr;
  const Asked* last = nullptr;
};

class AnswerRules : Follower {
 public:
  explicit AnswerRules(World& capture) : Follower(capture) {
    tracker.claim.connect<&AnswerRules::on_claim>(this);
  }

 private:
  void on_claim(const Claim& claim) {
    const Subscription& held = claim.before;
    const Lan& lan = claim.seen.lan;
    if (!held.filter.is_member()) return;
    Silence silence;
    count(silence, claim, lan.general);
    if (held.version != Version::igmpv1) count(silence, claim, held.group.queries);

    const bool late = silence.queries > 0 && claim.states() && !claim.solicited;
    if (!late && silence.queries < lan.timers.robustness) {
      if (claim.states() && claim.solicited) answer_.met(claim.seen.sender);
      return;
    }
    const Node& node = claim.seen.sender;
    if (tracker.queries(node) || blamed_ == claim.seen.packet.frame) return;
    blamed_ = claim.seen.packet.frame;
    const bool silent = silence.queries >= lan.timers.robustness;
    Place place = claim.place();
    if (silent) {
      place.frame = silence.first->frame;
      place.time = silence.first->time;
    }
    Grounds grounds{.span = {silence.first->time, world.now()},
                    .needs = {watched(held.host.sight), watched(lan.sight)},
                    .plea = [plea = plea_for(claim, silence)] { return plea; }};
    if (!silent) grounds.excess = world.now() - silence.last->deadline;
    if (!claim.renews) grounds.needs.push_back(unchanged(node));
    answer_.suspect(place, silent ? unanswered(claim, silence) : too_late(claim, *silence.last),
                    std::move(grounds));
  }

  void count(Silence& silence, const Claim& claim, const auto& queries) const {
    const Subscription& held = claim.before;
    const Time since = held.spoken_for() + tolerance.minimum;
    for (auto asked = queries.rbegin(); asked != queries.rend() && asked->time > since; ++asked) {
      if (!asked->binding || world.now() <= asked->deadline) continue;
      const Version version = std::min({held.version, claim.seen.version, asked->version});
      // An older version cannot carry a source, so a host may keep quiet about an SSM group.
      if (version != Version::igmpv3 && held.group.source_specific) continue;
      if (version == Version::igmpv1 && world.now() <= asked->time + tracker.igmpv1_response)
        continue;
      ++silence.queries;
      if (silence.first == nullptr || asked->time < silence.first->time) silence.first = &*asked;
      if (silence.last == nullptr || asked->time > silence.last->time) silence.last = &*asked;
    }
  }

  [[nodiscard]] Plea plea_for(const Claim& claim, const Silence& silence) const {
    const Lan& lan = claim.seen.lan;
    // An older Report may as well be a new join.
    if (claim.renews || (claim.older() && claim.states()))
      return Plea::assuming(assume::restart, 1);
    if (claim.older() && claim.before.reported <= lan.flooded_until) {
      return Plea::assuming(hidden_by_switch);
    }
    const bool next_was_due = tracker.stretched(world.now() - silence.last->time) >=
                              lan.timers.interval + lan.timers.response;
    return silence.queries < lan.timers.robustness && next_was_due
               ? Plea::assuming(missed_by_capture, 1)
               : Plea{};
  }

  [[nodiscard]] Words unanswered(const Claim& claim, const Silence& silence) const {
    const Subscription& held = claim.before;
    const Duration lasts = claim.seen.lan.timers.membership();
    const std::string effect =
        world.now() - held.spoken_for() > lasts
            ? fmt::format(
                  "Its membership ran out {} after its Report in frame {}, and with it the "
                  "stream, unless another member kept that going.",
                  seconds_text(held.spoken_for() + lasts - held.reported), held.frame)
            : std::string("That is enough for the querier to stop the stream.");
    return {"an answer to each Query", fmt::format("none to {} in a row", silence.queries),
            fmt::format("The host does not answer for {}, although frame {} shows it to be still a "
                        "member. {} The Queries may not have reached it.",
                        held.group.address, claim.seen.packet.frame, effect)};
  }

  [[nodiscard]] Words too_late(const Claim& claim, const Asked& asked) const {
    return {"an answer within " + seconds_text(asked.response),
            "after " + seconds_text(world.now() - asked.time),
            fmt::format("The host is late with its answer for {} to the Query in frame {}.",
                        claim.before.group.address, asked.frame)};
  }

  FrameNumber blamed_ = 0;
  Check answer_{world, member_answer};
};

}  // namespace

void add_answer_rules(World& world) { world.part<AnswerRules>(); }

}  // namespace msnip::conformance::membership
