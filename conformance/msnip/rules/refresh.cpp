// Whether a router keeps a source's transmission records fresh.

#include <deque>

#include "conformance/msnip/rules.hpp"
#include "conformance/msnip/tracker.hpp"

namespace msnip::conformance {
namespace {

constexpr Rule report_answer{
    "report.answer",
    Severity::warning,
    "HIS not answered",
    "A router that goes on working does not answer an HIS with every group that it last put in "
    "TRANSMIT and still manages. The drafts disagree on whether it must, but unanswered the "
    "host's records run out (reading 3). A router with no such group need not answer.",
    {.magma_06 = "5.1 and 7", .idmr_01 = "5.1", .idmr_00 = "3.2"},
    revisions::msnip,
    true};

constexpr Rule report_lapse{
    "report.lapse",
    Severity::warning,
    "Transmission record ran out",
    "A group's last transmission record runs out with no HOLD, while the host keeps soliciting, "
    "the router goes on and the range stays the same. The source stops although it has receivers.",
    {.magma_06 = "5.2 and 6", .idmr_01 = "5.2 and 7", .idmr_00 = "3.3 and 4"},
    revisions::msnip,
    true};

class RefreshRules : SourceRules {
 public:
  explicit RefreshRules(World& capture) : SourceRules(capture) {
    sources.his.connect<&RefreshRules::on_his>(this);
    sources.told.connect<&RefreshRules::on_told>(this);
    sources.expiry.connect<&RefreshRules::on_expiry>(this);
  }

 private:
  struct Question {
    const Source* source;
    Time asked;
  };

  void on_his(const HisSeen& seen) {
    if (seen.standing != Standing::accepted || !seen.tracked || seen.source.statements.empty())
      return;
    open_.push_back({&seen.source, world.now()});
    if (!std::exchange(waiting_, true)) await_oldest();
  }

  /// Most answers follow at once, and need not wait for their deadline.
  void on_told(const Source& source) {
    if (open_.empty() || open_.back().source != &source) return;
    const Time asked = open_.back().asked;
    const auto owed = [&](const Statement& each) { return each.live && each.said < asked; };
    if (std::ranges::any_of(source.statements, owed)) return;
    open_.pop_back();
    judge_answers(source, asked);
  }

  void await_oldest() {
    world.timers.at(open_.front().asked + world.reaction, [this] {
      for (; !open_.empty() && open_.front().asked + world.reaction <= world.now();
           open_.pop_front()) {
        judge_answers(*open_.front().source, open_.front().asked);
      }
      waiting_ = !open_.empty();
      if (waiting_) await_oldest();
    });
  }

  void judge_answers(const Source& source, Time asked) {
    const Node* judged = nullptr;
    const Node* answered = nullptr;
    for (const Statement& statement : source.statements) {
      // An answer can be stamped just before its HIS, where the two take different queues.
      if (statement.type == RecordType::transmit && statement.said >= asked - tolerance.minimum) {
        if (std::exchange(answered, statement.router) == statement.router) continue;
        answer_.met(*answered);
        lapse_.met(*answered);
      } else if (statement.type == RecordType::transmit && statement.ends > asked &&
                 statement.said >= source.tracked_since &&
                 discovery.manages(source.node.link, statement.group) != false &&
                 std::exchange(judged, statement.router) != statement.router) {
        // The last receiver may have left just then, and the HOLD take its time.
        world.timers.at(world.now() + world.reaction,
                        [this, &source, statement, his = his_at(source, asked)] {
                          suspect_unanswered(source, statement, his);
                        });
      }
    }
  }

  void suspect_unanswered(const Source& source, const Statement& owed, const HeardHis& his) {
    const Statement* latest = source.statement(*owed.router, owed.group);
    if (latest == nullptr || latest->since != owed.since) return;
    answer_.suspect(
        {*owed.router, his.frame, his.heard, source.node.address, owed.group},
        Words{fmt::format("TRANSMIT {} within {}", owed.group, seconds_text(tolerance.reaction)),
              "none",
              fmt::format("The router does not answer the HIS of {} with a group that it put in "
                          "TRANSMIT in frame {}. It may have missed the HIS.",
                          source.node.address, owed.frame)},
        {.span = {owed.said, his.heard + world.reaction},
         .excess = world.reaction,
         .needs = {watched(source.records), discovery.alive(*owed.router)}});
  }

  /// The last HIS until then, or else the oldest that is remembered.
  static const HeardHis& his_at(const Source& source, Time time) {
    std::size_t age = 0;
    while (age + 1 < source.history.size() && source.history[age].heard > time) ++age;
    return source.history[age];
  }

  void on_expiry(Source& source, const Statement& record) {
    const Node& host = source.node;
    if (!source.last || record.said < source.tracked_since || source.transmits(record.group) ||
        discovery.manages(host.link, record.group) == false) {
      return;
    }
    // A record that ends with the interest record is no lapse, and an answer takes its time.
    const HeardHis& his = his_at(source, record.ends - world.reaction);
    if (his.standing != Standing::accepted || his.heard > record.ends - world.reaction ||
        his.expires() - record.ends <= tolerance.rounding + tolerance.minimum) {
      return;
    }
    lapse_.suspect(
        {*record.router, record.frame, record.ends, host.address, record.group},
        Words{
            "a refresh or a HOLD before the record runs out",
            fmt::format("it ran out after {}", seconds_text(record.ends - record.said)),
            fmt::format("The record for {} lapses, so {} stops sending although it has receivers.",
                        record.group, host.address)},
        {.span = {record.said, record.ends},
         .excess = world.reaction,
         .needs = {watched(source.records), present(host, source.solicits, his.holdtime),
                   discovery.alive(*record.router)}});
  }

  Check answer_{world, report_answer};
  Check lapse_{world, report_lapse};
  std::deque<Question> open_;
  bool waiting_ = false;
};

}  // namespace

void add_refresh_rules(World& world) { world.part<RefreshRules>(); }

}  // namespace msnip::conformance
