// What hosts do so that their answers to a General Query do not all come at once.

#include <algorithm>
#include <cmath>

#include "conformance/membership/rules.hpp"
#include "conformance/membership/tracker.hpp"

namespace msnip::conformance::membership {
namespace {

constexpr Rule member_delay{
    "member.delay",
    Severity::warning,
    "Answers not spread",
    "Six or more answers to General Queries all fall into a fifth of the response time or less, so "
    "closely that random delays would do it less than once in a million times. Many such hosts "
    "answer in one burst, which a switch may drop.",
    {.rfc1112 = "appendix I", .rfc2236 = "3", .rfc3376 = "5.2", .rfc2710 = "4", .rfc3810 = "6.2"},
    revisions::all};

constexpr Rule member_suppression{
    "member.suppression",
    Severity::note,
    "Report not suppressed",
    "An older host answers for a group that another has already reported in this round. That does "
    "no harm, and is right behind a snooping switch, which keeps hosts from hearing each other.",
    {.rfc1112 = "appendix I", .rfc2236 = "3", .rfc2710 = "4"},
    revisions::all};

/// A host's delays, as shares of the response time.
struct Delays {
  static constexpr unsigned enough = 6;

  double least = 1;
  double most = 0;
  unsigned answers = 0;
  unsigned rounds = 0;  // the answers of one round may share a timer
  FrameNumber round = 0;
  std::optional<Place> first;

  /// A bound on the chance that random delays lie so close to each other, or to zero.
  [[nodiscard]] double chance() const {
    return std::min(rounds * std::pow(most - least, rounds - 1), std::pow(most, rounds));
  }
};

class SpreadRules : Follower {
 public:
  explicit SpreadRules(World& capture) : Follower(capture) {
    tracker.claim.connect<&SpreadRules::on_claim>(this);
    world.ending.connect<&SpreadRules::on_ending>(this);
  }

 private:
  void on_claim(const Claim& claim) {
    const Subscription& held = claim.before;
    const auto& rounds = claim.seen.lan.general;
    if (measured_ == claim.seen.packet.frame || !claim.states() || rounds.empty()) return;
    // Only the first answer to a General Query counts, and only if it can be to no other Query.
    const Asked& asked = rounds.back();
    const Time now = world.now();
    if (now > asked.deadline || held.reported >= asked.time ||
        held.group.answers_until >= asked.time) {
      return;
    }
    if (claim.older() && !held.filter.is_member()) return;
    if (claim.older() && held.group.shared) return judge_suppression(claim, asked);
    if (rounds.size() == 1 || rounds[rounds.size() - 2].deadline < now) measure(claim, asked);
  }

  void judge_suppression(const Claim& claim, const Asked& asked) {
    const Group& group = claim.before.group;
    // An IGMPv1 host does not know the Reports of IGMPv2.
    const Time other =
        claim.seen.version == Version::igmpv1 ? group.igmpv1_report : group.older_report;
    const bool heard =
        other > asked.time + tolerance.minimum && world.now() - other > tolerance.minimum;
    suppression_.expect(!heard, claim.place(), [&] {
      return Words{"no Report",
                   fmt::format("one {} after another's", seconds_text(world.now() - other)),
                   fmt::format("The host answers for {}, which was already reported. It may not "
                               "have heard that.",
                               group.address)};
    });
  }

  void measure(const Claim& claim, const Asked& asked) {
    Duration response = claim.older() ? asked.plain_response : asked.response;
    if (claim.seen.version == Version::igmpv1)
      response = std::min(response, QueryTimers{}.response);
    if (response < 1s) return;  // too few ticks of a coarse clock
    const double share = std::chrono::duration<double>(world.now() - asked.time) / response;
    Delays& delays = delays_[claim.seen.sender];
    if (!delays.first) delays.first = at(claim.seen);
    delays.least = std::min(delays.least, share);
    delays.most = std::max(delays.most, share);
    measured_ = claim.seen.packet.frame;
    ++delays.answers;
    if (std::exchange(delays.round, asked.frame) != asked.frame) ++delays.rounds;
  }

  void on_ending() {
    delays_.for_each([&](const Delays& delays) {
      if (!delays.first || tracker.queries(delays.first->subject)) return;
      const Place& place = *delays.first;
      const bool close = delays.most - delays.least <= 0.2;
      if (delays.answers < Delays::enough) return;
      if (close && delays.chance() >= 1e-6) return delay_.out_of_sight(place.subject);
      delay_.expect(!close, place, [&] {
        return Words{"random delays over the whole response time",
                     fmt::format("{} answers, from {:.1f} % to {:.1f} % of it", delays.answers,
                                 100 * delays.least, 100 * delays.most),
                     "The host does not spread its answers to General Queries."};
      });
    });
  }

  Per<Node, Delays> delays_;
  FrameNumber measured_ = 0;
  Check delay_{world, member_delay};
  Check suppression_{world, member_suppression};
};

}  // namespace

void add_spread_rules(World& world) { world.part<SpreadRules>(); }

}  // namespace msnip::conformance::membership
