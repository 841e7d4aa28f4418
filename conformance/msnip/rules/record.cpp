// What the records of a Report name.

#include "conformance/msnip/rules.hpp"
#include "conformance/msnip/tracker.hpp"
#include "src/wire/known.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule report_record_type{"report.record-type",
                                  Severity::error,
                                  "Unknown record type",
                                  "A record's type is neither TRANSMIT (1) nor HOLD (2).",
                                  {.magma_06 = "8.2", .idmr_01 = "9.3", .idmr_00 = "6.3"}};

constexpr Rule report_group{"report.group",
                            Severity::error,
                            "Record's address is not multicast",
                            "A record names an address that is no multicast group.",
                            {.magma_06 = "8.2", .idmr_01 = "9.3", .idmr_00 = "6.3"}};

constexpr Rule report_conflict{
    "report.conflict",
    Severity::warning,
    "TRANSMIT and HOLD for one group",
    "One Report says both of a group, so the outcome depends on the order in which the host reads "
    "the records.",
    {.magma_06 = "5.2", .idmr_01 = "5.2", .idmr_00 = "3.3"}};

constexpr Rule report_unmanaged_group{
    "report.unmanaged-group",
    Severity::error,
    "Report for an unmanaged group",
    "A TRANSMIT names a group outside the range that its sender advertises both before and after, "
    "or a HOLD names one that never was inside. In IPv6 the range is ff3x::/32. Where the range "
    "is unknown nothing is decided; --range supplies it, also for routers that go beyond SSM "
    "(reading 9).",
    {.magma_06 = "5.2", .idmr_01 = "5.2", .idmr_00 = "3.3"},
    revisions::msnip,
    true};

class RecordRules : SourceRules {
 public:
  explicit RecordRules(World& capture) : SourceRules(capture) {
    sources.any_report.connect<&RecordRules::judge_content>(this);
    sources.report.connect<&RecordRules::judge_range>(this);
  }

 private:
  static const Record* first_where(const ReportSeen& seen, const auto& wrong) {
    const auto found = std::ranges::find_if(seen.records, wrong);
    return found == seen.records.end() ? nullptr : &*found;
  }

  void judge_content(const ReportSeen& seen) {
    if (seen.records.empty() || seen.message.checksum_status == ChecksumStatus::bad) return;
    const Record* untyped =
        first_where(seen, [](const Record& one) { return !is_known(one.type); });
    record_type_.expect(untyped == nullptr, seen, [&] {
      return Words{"1 (TRANSMIT) or 2 (HOLD)", std::to_string(static_cast<unsigned>(untyped->type)),
                   fmt::format("The record for {} has an unknown type.", untyped->group)};
    });

    const Record* unicast =
        first_where(seen, [](const Record& one) { return !one.group.is_multicast(); });
    group_.expect(unicast == nullptr, seen, [&] {
      return Words{"a multicast address", unicast->group.to_string(),
                   "A record names an address that is not a group."};
    });

    const Record* torn = first_where(seen, [&](const Record& hold) {
      return hold.type == RecordType::hold && first_where(seen, [&](const Record& other) {
                                                return other.type == RecordType::transmit &&
                                                       other.group == hold.group;
                                              }) != nullptr;
    });
    conflict_.expect(torn == nullptr, seen, [&] {
      return Words{fmt::format("TRANSMIT or HOLD for {}", torn->group), "both",
                   "The Report contradicts itself."};
    });
  }

  void judge_range(const ReportSeen& seen) {
    if (seen.records.empty()) return;
    const Time now = world.now();
    const GroupRange* const fixed = discovery.fixed_range(seen.link.family);
    const GroupRange* range = fixed;
    const GroupRange* ever = fixed;  // what a HOLD may name, if that is known
    if (fixed == nullptr) {
      const Advertised& router = discovery[seen.sender];
      const StandingOffer& standing = router.offer(now);
      if (!standing.live(now) || !standing.offer.range || standing.offer.flawed) {
        return unmanaged_.out_of_sight(seen.sender);
      }
      range = &*standing.offer.range;
      // The HOLDs for a range that was given up just before the capture are still to come.
      const bool known = now - standing.first > max_likely_robustness * settings.report_interval;
      ever = known ? &router.ever_offered : nullptr;
    }

    const Record* outside = first_where(seen, [&](const Record& record) {
      return is_usable(record) && !range->contains(record.group) &&
             (record.type == RecordType::transmit || ever == nullptr ||
              !ever->contains(record.group));
    });
    if (outside == nullptr) return unmanaged_.met(seen.sender);
    if (outside->type == RecordType::hold && ever == nullptr)
      return unmanaged_.out_of_sight(seen.sender);
    suspect_outside(seen, *outside, *range, fixed != nullptr);
  }

  [[gnu::noinline]] void suspect_outside(const ReportSeen& seen, const Record& record,
                                         const GroupRange& range, bool fixed) {
    const Time now = world.now();
    Grounds grounds;
    if (!fixed) {
      grounds = {.span = {now - world.reaction, now}, .needs = {discovery.alive(seen.sender)}};
    }
    const bool transmit = record.type == RecordType::transmit;
    unmanaged_.suspect(at(seen, record.group),
                       Words{"a group in " + range.to_string(),
                             fmt::format("{} {}", transmit ? "TRANSMIT" : "HOLD", record.group),
                             "The router reports on a group that MSNIP does not manage."},
                       std::move(grounds));
  }

  Check record_type_{world, report_record_type};
  Check group_{world, report_group};
  Check conflict_{world, report_conflict};
  Check unmanaged_{world, report_unmanaged_group};
};

}  // namespace

void add_record_rules(World& world) { world.part<RecordRules>(); }

}  // namespace msnip::conformance
