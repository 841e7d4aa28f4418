// Whether what a router advertises agrees with what it does, and with the other routers.

#include "conformance/discovery/rules.hpp"
#include "conformance/msnip/tracker.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule discovery_operation_option{
    "discovery.operation-option",
    Severity::error,
    "Operation option missing",
    "A router sends Reports while it advertises without the Operation option, so hosts flood. In "
    "IPv6 only ND Advertisements count. MSNIP may be switched on or off, so the Reports and the "
    "Advertisements have to alternate; a single lapse between good Advertisements is a warning.",
    {.magma_06 = "4.1.1", .idmr_01 = "4.1.1"},
    revisions::discovery,
    true};

constexpr Rule discovery_range_mismatch{
    "discovery.range-mismatch",
    Severity::error,
    "Routers disagree on the range",
    "Two live routers on a link each advertise a different range at least three times, over more "
    "than a minute, which leaves time to reconfigure one after the other. The subject is the one "
    "that changed or came last, unless --range says which is right.",
    {.magma_06 = "4.1", .idmr_01 = "4.1"},
    revisions::discovery};

constexpr Rule discovery_mixed_link{
    "discovery.mixed-link",
    Severity::error,
    "MSNIP offered beside a router without it",
    "A router keeps offering MSNIP, for more than a minute, beside a live multicast router that "
    "advertises without the option. Sources then hold although that router may have receivers. An "
    "IPv6 router counts as a multicast router if it also sends Queries, PIM Hellos or router "
    "discovery.",
    {.magma_06 = "4.1.1"},
    revisions::magma};

constexpr Rule discovery_silent{
    "discovery.silent",
    Severity::warning,
    "MSNIP router never advertises",
    "A router sends Reports and is not heard to advertise, so hosts never learn that MSNIP is on. "
    "It has to be heard for longer than two of the longest advertising intervals in IPv4 (369 s), "
    "or one in IPv6 (1800 s).",
    {.magma_06 = "4.1.1 and 4.2"},
    revisions::magma,
    true};

class NeighbourRules : SourceRules {
 public:
  explicit NeighbourRules(World& capture) : SourceRules(capture) {
    sources.report.connect<&NeighbourRules::on_report>(this);
    discovery.offer.connect<&NeighbourRules::on_offer>(this);
    world.ending.connect<&NeighbourRules::on_ending>(this);
  }

 private:
  /// How a device's Reports and Advertisements have followed each other.
  struct Turns {
    std::optional<Place> first_report;
    bool ever_offered = false;
    bool omitted_after_report = false;
  };

  void on_report(const ReportSeen& seen) {
    auto& first = turns_[*seen.sender.device].first_report;
    if (!first) first = at(static_cast<const Seen&>(seen));
  }

  void on_offer(const OfferSeen& seen) {
    if (seen.protocol == Protocol::msnip) return;
    judge_operation_option(seen);
    for (const Node* other : seen.link.routers) {
      const StandingOffer& theirs = discovery.own(*other).options;
      if (other == &seen.sender || !theirs.live(world.now())) continue;
      judge_range(seen, *other, theirs);
      judge_company(seen, *other, theirs);
    }
  }

  /// Repeats may still be under way when MSNIP is switched off.
  bool reported_without_option(const Node& router, const StandingOffer& standing) {
    const Time report = sources.reports(router).last;
    const unsigned robustness =
        standing.since == standing.first ? 1 : settings.robustness.value_or(max_likely_robustness);
    return standing.heard() && !standing.offer.msnip && report >= standing.last &&
           report - standing.since > world.reaction + (robustness - 1) * settings.report_interval;
  }

  void judge_operation_option(const OfferSeen& seen) {
    const Node& router = seen.sender;
    Turns& turns = turns_[*router.device];
    const bool ever_offered = turns.ever_offered;
    turns.ever_offered = ever_offered || seen.offer.msnip;
    if (!turns.first_report || !seen.link.revisions().within(revisions::discovery)) return;
    if (!seen.offer.msnip) {
      turns.omitted_after_report = turns.omitted_after_report || !seen.before.heard();
      // A proxy passes Reports on even before it has heard that it may offer MSNIP.
      if (!reported_without_option(router, seen.before) || discovery.is_proxy(router)) {
        return operation_option_.out_of_sight(router);
      }
      return operation_option_.suspect(at(seen), omitted(), {.needs = {one_link()}});
    }
    operation_option_.met(router);
    if (!ever_offered || seen.before.offer.msnip || seen.before.repeats != 1) return;
    // A single lapse, if Reports go on after it.
    Witness& reports = sources.reports(router);
    operation_option_.suspect({router, seen.before.frame, seen.before.last}, omitted(),
                              {.span = {seen.before.last, world.now()},
                               .at_most = Severity::warning,
                               .needs = {next(reports, 24h)},
                               .plea = [&reports, now = world.now()] {
                                 return reports.last > now ? Plea{} : Plea::out_of_sight();
                               }});
  }

  static Words omitted() {
    return {
        "the MSNIP Operation option", "none",
        "The router sends Reports but advertises without the option, so hosts do not use MSNIP."};
  }

  /// Whether two routers have each kept to their present offer for too long to be mid-change.
  [[nodiscard]] bool persists(const OfferSeen& seen, const StandingOffer& theirs, Time from) const {
    if (seen.changed || !seen.before.live(world.now())) return false;
    const Time onset = std::max({seen.before.since, theirs.since, from});
    // As many in a row as may be lost do not prove that a router has heard the other.
    const auto spans = [&](const StandingOffer& standing, Time last) {
      return last - onset > mrd::dead_interval(mrd::default_interval) &&
             (last - onset > 2 * standing.longest_gap ||
              (standing.since == onset && standing.repeats >= 3));
    };
    return spans(seen.before, world.now()) && spans(theirs, theirs.last);
  }

  /// Whether, of two routers that disagree, the sender is the one to name.
  [[nodiscard]] bool has_wrong_range(const OfferSeen& seen, const Node& other,
                                     const StandingOffer& theirs) const {
    const GroupRange* right = discovery.fixed_range(Family::ipv4);
    if (right != nullptr && (*right == *seen.offer.range || *right == *theirs.offer.range)) {
      return *right == *theirs.offer.range;
    }
    // After a step of the clock, which of them is heard last is chance.
    const bool named = range_mismatch_.has_accused(seen.sender);
    if (seen.link.reconfigured == never && named != range_mismatch_.has_accused(other))
      return named;
    return std::tie(seen.before.since, seen.sender.address) > std::tie(theirs.since, other.address);
  }

  /// A disagreement that has not lasted may be two routers that are set up one after the other.
  Grounds disagreement(const OfferSeen& seen, const Node& other, const StandingOffer& theirs) {
    if (persists(seen, theirs, other.device->role_since)) return {.needs = {one_link()}};
    return {.plea = [] { return Plea::assuming(assume::reconfigured); }};
  }

  void judge_range(const OfferSeen& seen, const Node& other, const StandingOffer& theirs) {
    const bool comparable = seen.link.family == Family::ipv4 && seen.offer.range &&
                            theirs.offer.range && !seen.offer.flawed && !theirs.offer.flawed;
    if (!comparable) return;
    if (seen.offer.range == theirs.offer.range) return range_mismatch_.met(seen.sender);
    if (!has_wrong_range(seen, other, theirs)) return;
    range_mismatch_.suspect(
        at(seen),
        Words{fmt::format("{}, as {} advertises", theirs.offer.range->to_string(), other.address),
              seen.offer.range->to_string(),
              "The routers on the link advertise different ranges; either may be wrong."},
        disagreement(seen, other, theirs));
  }

  void judge_company(const OfferSeen& seen, const Node& other, const StandingOffer& theirs) {
    if (!seen.offer.msnip || !seen.link.revisions().within(revisions::magma)) return;
    if (theirs.offer.msnip) return mixed_link_.met(seen.sender);
    // One that sends Reports does run MSNIP, and is at fault itself.
    if (!other.routes_multicast() || sources.reports(other).last > theirs.since) return;
    // In IPv6 the option's type may be another experiment's.
    if (seen.link.family == Family::ipv6 && !discovery[seen.link].has_msnip) {
      return mixed_link_.out_of_sight(seen.sender);
    }
    mixed_link_.suspect(at(seen),
                        Words{fmt::format("no Operation option while {} has none", other.address),
                              "the Operation option",
                              "The router keeps offering MSNIP on a link where a multicast router "
                              "does not take part."},
                        disagreement(seen, other, theirs));
  }

  void on_ending() {
    turns_.for_each([&](const Turns& turns) {
      if (!turns.first_report) return;
      const Node& router = turns.first_report->subject;
      const StandingOffer& advertised = discovery[router].options;
      if (turns.omitted_after_report && !turns.ever_offered &&
          reported_without_option(router, advertised)) {
        operation_option_.suspect({*router.device->name, advertised.frame, advertised.last},
                                  omitted(), {.needs = {one_link()}});
      }
      if (!router.link.revisions().within(revisions::magma)) return;
      if (advertised.heard()) return silent_.met(router);
      judge_silence(*turns.first_report);
    });
  }

  void judge_silence(const Place& first_report) {
    const Node& router = first_report.subject;
    const Link& link = router.link;
    const bool ipv4 = link.family == Family::ipv4;
    // It may advertise from an address that is not known to be its own, or from behind a proxy.
    const bool alias = std::ranges::any_of(link.routers, [&](const Node* other) {
      return (router.station == 0 || (!ipv4 && !router.address.is_link_local())) &&
             discovery.own(*other).options.heard() && !sources.has_reported(*other);
    });
    const Duration span = router.device->life.last - router.first_heard;
    if (span <= advertising_span(link.family) || alias || discovery.has_proxy(link) ||
        link.reconfigured != never) {
      return silent_.out_of_sight(router);
    }
    silent_.broken(first_report, [&] {
      return Words{fmt::format("{}Advertisements with the Operation option", ipv4 ? "" : "ND "),
                   "none in " + seconds_text(span),
                   "The router sends Reports but never advertises, so hosts do not use MSNIP."};
    });
  }

  Check operation_option_{world, discovery_operation_option};
  Check range_mismatch_{world, discovery_range_mismatch};
  Check mixed_link_{world, discovery_mixed_link};
  Check silent_{world, discovery_silent};
  Per<Device, Turns> turns_;
};

}  // namespace

void add_neighbour_rules(World& world) { world.part<NeighbourRules>(); }

}  // namespace msnip::conformance
