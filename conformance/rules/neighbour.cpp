// Whether what a router advertises agrees with what it does, and with the other routers.

#include <algorithm>

#include "conformance/rules/families.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule discovery_operation_option{
    "discovery.operation-option",
    Severity::error,
    "Operation option missing",
    "A router sends Reports while it advertises without the Operation option, so hosts flood. In "
    "IPv6 only ND Advertisements count. MSNIP may be switched on or off, so the Reports and the "
    "Advertisements have to alternate; a single lapse between good Advertisements is a warning.",
    {"4.1.1", "4.1.1"},
    revisions::discovery,
    true};

constexpr Rule discovery_range_mismatch{
    "discovery.range-mismatch",
    Severity::error,
    "Routers disagree on the range",
    "Two live routers on a link each advertise a different range at least three times, over more "
    "than a minute, which leaves time to reconfigure one after the other. The subject is the one "
    "that changed or came last, unless --range says which is right.",
    {"4.1", "4.1"},
    revisions::discovery};

constexpr Rule discovery_mixed_link{
    "discovery.mixed-link",
    Severity::error,
    "MSNIP offered beside a router without it",
    "A router keeps offering MSNIP, for more than a minute, beside a live multicast router that "
    "advertises without the option. Sources then hold although that router may have receivers. An "
    "IPv6 router counts as a multicast router if it also sends Queries, PIM Hellos or router "
    "discovery.",
    {"4.1.1"},
    revisions::magma};

constexpr Rule discovery_silent{
    "discovery.silent",
    Severity::warning,
    "MSNIP router never advertises",
    "A router sends Reports and is not heard to advertise, so hosts never learn that MSNIP is on. "
    "It has to be heard for longer than two of the longest advertising intervals in IPv4 (369 s), "
    "or one in IPv6 (1800 s).",
    {"4.1.1 and 4.2"},
    revisions::magma,
    true};

class NeighbourRules final : public RuleFamily {
 public:
  explicit NeighbourRules(World& capture) : RuleFamily(capture) {
    world.events.report.connect<&NeighbourRules::on_report>(this);
    world.events.offer.connect<&NeighbourRules::on_offer>(this);
    world.events.last_call.connect<&NeighbourRules::on_last_call>(this);
  }

 private:
  /// A run of Advertisements without the Operation option.
  struct Omission {
    FrameNumber first_report = 0;
    bool after_report = false;  // it began after the router had sent a Report
    bool ever_offered = false;
    bool reported_since = false;   // a Report followed its last Advertisement
    std::optional<Finding> lapse;  // a single Advertisement, awaiting the next Report
  };

  void on_report(const ReportSeen& seen) {
    Omission& omission = omissions_[seen.sender];
    if (omission.first_report == 0) omission.first_report = seen.packet.frame;
    if (omission.lapse) operation_option_.fail(*std::exchange(omission.lapse, std::nullopt));
    // Repeats may still be under way when MSNIP is switched off.
    const StandingOffer& advertised = seen.sender.router->advertised;
    if (advertised.heard() && !advertised.offer.msnip &&
        world.now() - advertised.since > world.reaction()) {
      omission.reported_since = true;
    }
  }

  void on_offer(const OfferSeen& seen) {
    if (seen.protocol == Protocol::msnip) return;
    judge_operation_option(seen);
    for (const Node* other : seen.link.routers) {
      if (other == &seen.sender || !other->router->advertised.live(world.now())) continue;
      judge_range(seen, *other);
      judge_company(seen, *other);
    }
  }

  void judge_operation_option(const OfferSeen& seen) {
    const Node& node = seen.sender;
    Omission& omission = omissions_[node];
    const bool reported = std::exchange(omission.reported_since, false);
    if (!node.router->reports() || !node.link.revisions().within(revisions::discovery)) {
      omission.after_report = false;
      omission.ever_offered = omission.ever_offered || seen.offer.msnip;
      return;
    }
    if (!seen.offer.msnip) {
      operation_option_.undecided();
      if (seen.changed || !seen.before.heard()) omission.after_report = true;
      if (reported) operation_option_.fail(omitted(at(seen)));
      return;
    }
    operation_option_.pass();
    if (omission.ever_offered && !seen.before.offer.msnip && seen.before.repeats == 1) {
      omission.lapse = omitted({node, seen.before.frame, seen.before.last});
      omission.lapse->severity = Severity::warning;
    }
    omission.ever_offered = true;
  }

  [[nodiscard]] Finding omitted(const Place& place) const {
    return operation_option_.breach(
        place,
        {"the MSNIP Operation option", "none",
         "The router sends Reports but advertises without the option, so hosts do not use MSNIP."});
  }

  /// Whether two routers have each kept to their present offer for too long to be mid-change.
  [[nodiscard]] bool persists(const OfferSeen& seen, const Node& other) const {
    const StandingOffer& theirs = other.router->advertised;
    if (seen.changed || !seen.before.live(world.now())) return false;
    const Time onset = std::max(seen.before.since, theirs.since);
    // As many in a row as may be lost do not prove that a router has heard the other.
    const auto spans = [&](const StandingOffer& standing, Time last) {
      return last - onset >
                 std::max(mrd::dead_interval(mrd::default_interval), 2 * standing.longest_gap) ||
             (last - onset > mrd::dead_interval(mrd::default_interval) && standing.since == onset &&
              standing.repeats >= 3);
    };
    return spans(seen.before, world.now()) && spans(theirs, theirs.last);
  }

  /// Whether, of two routers that disagree, the sender is the one to name.
  [[nodiscard]] bool has_wrong_range(const OfferSeen& seen, const Node& other) const {
    const StandingOffer& theirs = other.router->advertised;
    const GroupRange* right = world.fixed_range(Family::ipv4);
    if (right != nullptr && (*right == *seen.offer.range || *right == *theirs.offer.range)) {
      return *right == *theirs.offer.range;
    }
    // After a step of the clock, which of them is heard last is chance.
    const bool named = range_mismatch_.has_accused(seen.sender);
    if (seen.link.offer_changed == never && named != range_mismatch_.has_accused(other))
      return named;
    return std::tie(seen.before.since, seen.sender.address) > std::tie(theirs.since, other.address);
  }

  void judge_range(const OfferSeen& seen, const Node& other) {
    const StandingOffer& theirs = other.router->advertised;
    const bool comparable = seen.link.family == Family::ipv4 && seen.offer.range &&
                            theirs.offer.range && !seen.offer.flawed && !theirs.offer.flawed;
    if (!comparable) return;
    if (seen.offer.range == theirs.offer.range) return range_mismatch_.pass();
    range_mismatch_.undecided();
    if (!has_wrong_range(seen, other) || !persists(seen, other)) return;
    range_mismatch_.fail(
        at(seen),
        {fmt::format("{}, as {} advertises", theirs.offer.range->to_string(), other.address),
         seen.offer.range->to_string(),
         "The routers on the link keep advertising different ranges; either may be wrong."});
  }

  void judge_company(const OfferSeen& seen, const Node& other) {
    const Router& theirs = *other.router;
    if (!seen.offer.msnip || !seen.link.revisions().within(revisions::magma)) return;
    if (theirs.advertised.offer.msnip) return mixed_link_.pass();
    // One that sends Reports does run MSNIP, and is at fault itself.
    if (!theirs.multicast || theirs.last_report > theirs.advertised.since) return;
    // In IPv6 the option's type may be another experiment's.
    if (!persists(seen, other) || (seen.link.family == Family::ipv6 && !seen.link.has_msnip)) {
      return mixed_link_.undecided();
    }
    mixed_link_.fail(
        at(seen),
        {fmt::format("no Operation option while {} has none", other.address),
         "the Operation option",
         "The router keeps offering MSNIP on a link where a multicast router does not take part."});
  }

  void on_last_call(Result& /*result*/) {
    for (const Link& link : world.links) {
      for (const Node* node : link.routers) {
        if (!node->router->reports()) continue;
        const Omission& omission = omissions_[*node];
        const StandingOffer& advertised = node->router->advertised;
        if (omission.after_report && omission.reported_since && !omission.ever_offered) {
          operation_option_.fail(omitted({*node, advertised.frame, advertised.last}));
        }
        if (link.revisions().within(revisions::magma)) judge_silence(*node, omission.first_report);
      }
    }
  }

  void judge_silence(const Node& node, FrameNumber first_report) {
    if (node.router->advertised.heard()) return silent_.pass();
    const bool ipv4 = node.link.family == Family::ipv4;
    // It may advertise from another address, or from behind a proxy.
    const bool alias = std::ranges::any_of(node.link.routers, [&](const Node* other) {
      const bool same_device = node.station == 0 || other->station == node.station ||
                               (!ipv4 && !node.address.is_link_local());
      return other->router->advertised.heard() && same_device && !other->router->reports();
    });
    const Duration span = node.last_heard - node.first_heard;
    if (span <= advertising_span(node.link.family) || alias || node.link.has_proxy ||
        node.link.offer_changed != never)
      return silent_.undecided();
    silent_.fail({node, first_report, node.first_heard},
                 {ipv4 ? "Advertisements with the Operation option"
                       : "ND Advertisements with the Operation option",
                  "none in " + seconds_text(span),
                  "The router sends Reports but never advertises, so hosts do not use MSNIP."});
  }

  Check operation_option_{world, discovery_operation_option};
  Check range_mismatch_{world, discovery_range_mismatch};
  Check mixed_link_{world, discovery_mixed_link};
  Check silent_{world, discovery_silent};
  Per<Node, Omission> omissions_;
};

}  // namespace

FamilyPointer neighbour_rules(World& world) { return std::make_unique<NeighbourRules>(world); }

}  // namespace msnip::conformance
