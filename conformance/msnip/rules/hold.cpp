// Whether routers tell a source that its receivers are gone.

#include "conformance/membership/receivers.hpp"
#include "conformance/msnip/rules.hpp"
#include "conformance/msnip/tracker.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule report_missing_hold{
    "report.missing-hold",
    Severity::warning,
    "Last receiver left without a HOLD",
    "The last receiver of a channel left, its timers ran out, and a router leaves the host's "
    "record standing. Or a router keeps a record up for a membership interval in which no "
    "receiver shows. Receivers on links that the capture lacks would explain either, so this is "
    "judged only with --all-links. "
    "A TRANSMIT that a source gets as soon as it is seen to start is excused as a static receiver.",
    {.magma_06 = "5.2 and 7", .idmr_01 = "5.2 and 8", .idmr_00 = "3.3 and 5"},
    revisions::msnip,
    true};

class HoldRules : SourceRules {
 public:
  explicit HoldRules(World& capture) : SourceRules(capture) {
    if (!settings.all_links) {
      missing_.inapplicable();
      return;
    }
    receivers_.left.connect<&HoldRules::on_left>(this);
    sources.report.connect<&HoldRules::on_report>(this);
    world.ending.connect<&HoldRules::on_ending>(this);
  }

 private:
  using Key = std::pair<const Source*, Address>;

  /// A group that may be in TRANSMIT for nobody.
  struct Unwanted {
    Time left = never;      // if the last receiver was seen to
    FrameNumber frame = 0;  // of that
    Time review;
  };

  void on_left(const Receivers::Change& change) {
    for (const Source* source : sources.meant_by(change.channel.source, change.link)) {
      const Key key(source, change.channel.group);
      unwanted_[key] = {world.now(), change.frame};
      review_at(key, world.now() + world.reaction);
    }
  }

  void on_report(const ReportSeen& seen) {
    for (const Record& record : seen.records) {
      const Key key(&seen.source, record.group);
      if (record.type == RecordType::transmit && !unwanted_.contains(key) && !is_wanted(key)) {
        review_at(key, world.now() + world.reaction);
      }
    }
  }

  [[nodiscard]] bool is_wanted(const Key& key) const {
    return receivers_.may_be_wanted({key.first->node.address, key.second});
  }

  void review_at(const Key& key, Time when) {
    unwanted_[key].review = when;
    footprint_.update(world, unwanted_.size());
    world.timers.at(when, [this, key] {
      const auto entry = unwanted_.find(key);
      if (entry != unwanted_.end() && entry->second.review <= world.now()) {
        review(key, unwanted_.extract(entry).mapped());
      }
    });
  }

  void review(const Key& key, const Unwanted& unwanted) {
    const auto& [source, group] = key;
    if (is_wanted(key) || !source->tracked(world.now()) ||
        discovery.manages(source->node.link, group) == false) {
      return;
    }
    Time later = Time::max();
    for (const Statement& statement : source->about(group)) {
      if (statement.live && world.now() >= due(*source, statement, unwanted)) {
        suspect(*source, statement, unwanted);
      } else if (statement.live) {
        later = std::min(later, due(*source, statement, unwanted));
      } else if (statement.type == RecordType::hold &&
                 statement.since <= unwanted.left + world.reaction) {
        missing_.met(*statement.router);
      }
    }
    if (later == Time::max()) return;
    unwanted_[key] = unwanted;
    review_at(key, later);
  }

  /// A receiver from before the capture shows only when it is next asked. There was none if the
  /// TRANSMIT came as news.
  [[nodiscard]] Time due(const Source& source, const Statement& record,
                         const Unwanted& unwanted) const {
    const Time complete =
        std::min(receivers_.complete_after(record.group.family()), world.now() + 24h);
    const bool news =
        record.announced && record.since - source.node.link.sight.since >
                                max_likely_robustness * world.at_most(settings.report_interval);
    if (unwanted.left >= record.since) {
      return std::max(unwanted.left, news ? never : complete) + world.reaction;
    }
    return std::max(complete, news ? record.since + slowest({}).membership() : never) +
           world.reaction;
  }

  void suspect(const Source& source, const Statement& record, const Unwanted& unwanted) {
    const Address& host = source.node.address;
    const bool left = unwanted.left >= record.since;
    // A source that has just started has no old record to be stuck with. What it is told at once
    // comes from the routing table, which may have entries that nobody joins.
    const bool fresh = !left && !record.announced &&
                       record.since - source.started <= max_likely_robustness * sources.startup_gap;
    missing_.suspect(
        {*record.router, left && unwanted.frame != 0 ? unwanted.frame : record.frame,
         left ? unwanted.left : record.said, host, record.group},
        Words{fmt::format("HOLD {} within {}", record.group, seconds_text(tolerance.reaction)),
              "none",
              left ? fmt::format(
                         "The last receiver of ({}, {}) has left, and the source is not told.",
                         host, record.group)
                   : fmt::format("No receiver of ({}, {}) has shown for a membership interval, and "
                                 "the source is still told to send.",
                                 host, record.group)},
        {.span = {record.said, world.now()},
         .excess = world.reaction,
         .needs = {watched(source.records), discovery.alive(*record.router)},
         .plea = [fresh] { return fresh ? Plea::assuming(assume::configured) : Plea{}; }});
  }

  void on_ending() {
    for (const auto& [key, unwanted] : unwanted_) {
      for (const Statement& statement : key.first->about(key.second)) {
        if (statement.live && !is_wanted(key)) missing_.out_of_sight(*statement.router);
      }
    }
  }

  Receivers& receivers_ = world.part<Receivers>();
  Check missing_{world, report_missing_hold};
  std::map<Key, Unwanted> unwanted_;
  Footprint footprint_;
};

}  // namespace

void add_hold_rules(World& world) { world.part<HoldRules>(); }

}  // namespace msnip::conformance
