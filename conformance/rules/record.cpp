// What the records of a Report name.

#include <algorithm>

#include "conformance/rules/families.hpp"
#include "src/wire/known.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule report_record_type{"report.record-type",
                                  Severity::error,
                                  "Unknown record type",
                                  "A record's type is neither TRANSMIT (1) nor HOLD (2).",
                                  {"8.2", "9.3", "6.3"}};

constexpr Rule report_group{"report.group",
                            Severity::error,
                            "Record's address is not multicast",
                            "A record names an address that is no multicast group.",
                            {"8.2", "9.3", "6.3"}};

constexpr Rule report_conflict{
    "report.conflict",
    Severity::warning,
    "TRANSMIT and HOLD for one group",
    "One Report says both of a group, so the outcome depends on the order in which the host reads "
    "the records.",
    {"5.2", "5.2", "3.3"}};

constexpr Rule report_unmanaged_group{
    "report.unmanaged-group",
    Severity::error,
    "Report for an unmanaged group",
    "A TRANSMIT names a group outside the range that its sender advertises both before and after, "
    "or a HOLD names one that never was inside. In IPv6 the range is ff3x::/32. Where the range is "
    "unknown nothing is decided; --range supplies it, also for routers that go beyond SSM (reading "
    "9).",
    {"5.2", "5.2", "3.3"},
    revisions::msnip,
    true};

class RecordRules final : public RuleFamily {
 public:
  explicit RecordRules(World& capture) : RuleFamily(capture) {
    world.events.report_content.connect<&RecordRules::on_content>(this);
    world.events.report.connect<&RecordRules::on_report>(this);
    world.events.offer.connect<&RecordRules::on_offer>(this);
  }

 private:
  void on_content(const ReportSeen& seen) {
    if (seen.records.empty() || seen.message.checksum_status == ChecksumStatus::bad) return;
    const auto first_where = [&](const auto& wrong) {
      const auto found = std::ranges::find_if(seen.records, wrong);
      return found == seen.records.end() ? nullptr : &*found;
    };

    const Record* untyped =
        first_where([](const Record& record) { return !is_known(record.type); });
    record_type_.expect(untyped == nullptr, seen, [&] {
      return Words{"1 (TRANSMIT) or 2 (HOLD)", std::to_string(static_cast<unsigned>(untyped->type)),
                   fmt::format("The record for {} has an unknown type.", untyped->group)};
    });

    const Record* unicast =
        first_where([](const Record& record) { return !record.group.is_multicast(); });
    group_.expect(unicast == nullptr, seen, [&] {
      return Words{"a multicast address", unicast->group.to_string(),
                   "A record names an address that is not a group."};
    });

    const Record* torn = first_where([&](const Record& hold) {
      return hold.type == RecordType::hold &&
             std::ranges::any_of(seen.records, [&](const Record& other) {
               return other.type == RecordType::transmit && other.group == hold.group;
             });
    });
    conflict_.expect(torn == nullptr, seen, [&] {
      return Words{fmt::format("TRANSMIT or HOLD for {}", torn->group), "both",
                   "The Report contradicts itself."};
    });
  }

  void on_report(const ReportSeen& seen) {
    if (const GroupRange* range = world.fixed_range(seen.link.family)) {
      if (const Record* record = first_outside(seen, *range, range))
        unmanaged_.fail(outside(seen, *record, *range));
      return;
    }

    const Time now = world.now();
    const Router& router = *seen.sender.router;
    const StandingOffer& standing = router.offer(now);
    if (!standing.live(now) || !standing.offer.range || standing.offer.flawed ||
        now - seen.link.offer_changed <= world.reaction()) {
      return unmanaged_.undecided();
    }
    // The HOLDs for a range that was given up just before the capture are still to come.
    const bool history_known =
        now - standing.first > max_likely_robustness * settings.report_interval;
    const Record* record =
        first_outside(seen, *standing.offer.range, history_known ? &router.ever_offered : nullptr);
    constexpr std::size_t max_waiting = 256;
    if (record != nullptr && waiting_[seen.sender].size() < max_waiting) {
      waiting_[seen.sender].push_back(outside(seen, *record, *standing.offer.range));
    }
  }

  /// `ever` is what HOLDs may name, if that is known.
  const Record* first_outside(const ReportSeen& seen, const GroupRange& range,
                              const GroupRange* ever) {
    for (const Record& record : seen.records) {
      const bool transmit = record.type == RecordType::transmit;
      const GroupRange* allowed = transmit ? &range : ever;
      if (allowed == nullptr || !is_known(record.type)) continue;
      if (allowed->contains(record.group) || !record.group.is_multicast()) {
        unmanaged_.pass();
        continue;
      }
      unmanaged_.undecided();
      return &record;
    }
    return nullptr;
  }

  [[nodiscard]] Finding outside(const ReportSeen& seen, const Record& record,
                                const GroupRange& range) const {
    return unmanaged_.breach(
        at(seen, record.group),
        {"a group in " + range.to_string(),
         fmt::format("{} {}", record.type == RecordType::transmit ? "TRANSMIT" : "HOLD",
                     record.group),
         "The router reports on a group that MSNIP does not manage."});
  }

  /// A range may have grown just before a Report, so the next offer has the last word.
  void on_offer(const OfferSeen& seen) {
    if (&seen.before != &seen.sender.router->offer(world.now())) return;
    const bool unbroken = seen.before.live(world.now()) && seen.offer.range && !seen.offer.flawed;
    for (Finding& finding : std::exchange(waiting_[seen.sender], {})) {
      if (unbroken && !seen.offer.range->contains(*finding.group))
        unmanaged_.fail(std::move(finding));
    }
  }

  Check record_type_{world, report_record_type};
  Check group_{world, report_group};
  Check conflict_{world, report_conflict};
  Check unmanaged_{world, report_unmanaged_group};
  Per<Node, std::vector<Finding>> waiting_;
};

}  // namespace

FamilyPointer record_rules(World& world) { return std::make_unique<RecordRules>(world); }

}  // namespace msnip::conformance
