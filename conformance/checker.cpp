#include "msnip/conformance/checker.hpp"

#include <algorithm>

#include "conformance/engine/sequencer.hpp"
#include "conformance/engine/verdicts.hpp"
#include "conformance/msnip/code_point_hints.hpp"
#include "conformance/protocols.hpp"
#include "src/wire/known.hpp"

namespace msnip {

using namespace std::chrono_literals;

/// Turns a capture, with all its faults, into orderly stretches of traffic, each for one World.
class Checker::Engine {
 public:
  Engine(Settings settings, Listener* listener) : court_(std::move(settings), listener) {
    begin_stretch();
  }

  [[nodiscard]] bool stopped() const { return ledger_.stopped().has_value(); }
  conformance::Docket& docket() { return court_.docket; }

  void observe(const Packet& packet) {
    // What happens to a packet that is out of line must not depend on how far the batch has come.
    if (!packet.timed || packet.time < newest_) {
      end_batch();
      if (ledger_.stopped()) return;
    }
    const Protocol protocol = classify(packet, settings_.code_points);
    count(packet, protocol);
    if (!packet.timed) {
      if (protocol == Protocol::other) return;
      ledger_.warn("A message has no stamp, so only its content is judged", packet.frame);
      docket().dropped(1);  // for all that the timers know
      return world_->observe(packet, protocol);
    }
    if (packet.time < newest_) step_back(packet);
    newest_ = std::max(newest_, packet.time);
    enqueue(packet, protocol);
    ++batched_;
    if (batch_is_due()) end_batch();
  }

  void advance(Time now) {
    release(now - settings_.reorder_window);
    world_->timers.advance(now - settings_.reorder_window);
    newest_ = std::max(newest_, now - settings_.reorder_window);
    ran_until_ = now;
  }

  void next_capture() {
    drain();
    begin_stretch();
  }

  void give_up(std::string reason) {
    release(Time::max());
    ledger_.stop(std::move(reason));
  }

  Result finish(const conformance::Judged& judged) {
    drain();
    docket().conclude();
    Revisions spoken;
    for (const LinkSummary& link : result_.links) spoken = spoken | link.revisions;
    if (result_.messages.dwr > 0) spoken = spoken | (settings_.revisions & revisions::dwr);
    conformance::add_verdicts(ledger_, settings_, spoken, judged, result_);

    if (ledger_.stopped()) result_.unjudged.push_back(*ledger_.stopped());
    if (world_->judges(Protocol::msnip)) result_.hints = hints_.texts();
    if (!result_.hints.empty() && has_judged()) {
      result_.unjudged.emplace_back("some of its signalling seems to use other code points");
    }
    for (const std::string& reason : result_.unjudged) {
      result_.warnings.push_back("Part of the capture was not judged: " + reason);
    }
    std::ranges::move(ledger_.warnings(), std::back_inserter(result_.warnings));
    name_gaps();
    result_.verdict = verdict();
    return std::move(result_);
  }

 private:
  /// Where the messages of a protocol are counted, or null.
  std::uint64_t* count_of(Protocol protocol) {
    MessageCounts& counts = result_.messages;
    // clang-format off
    switch (protocol) {
      case Protocol::msnip: return &counts.msnip;
      case Protocol::mrd: return &counts.mrd;
      case Protocol::dwr: return &counts.dwr;
      case Protocol::igmp: return &counts.igmp;
      case Protocol::mld: return &counts.mld;
      case Protocol::pim: return &counts.pim;
      default: return nullptr;
    }
    // clang-format on
  }

  void count(const Packet& packet, Protocol protocol) {
    if (std::uint64_t* count = count_of(protocol)) ++*count;
    if (protocol == Protocol::other && is_control(packet.protocol)) {
      hints_.consider(packet, settings_.code_points);
    }
  }

  /// Whether the capture has messages of one of these protocols, and the user asked for it.
  bool holds(const std::vector<Protocol>& protocols) {
    return std::ranges::any_of(protocols, [&](Protocol protocol) {
      return world_->judges(protocol) && count_of(protocol) != nullptr && *count_of(protocol) > 0;
    });
  }

  bool has_judged() {
    return holds(settings_.protocols) &&
           (!result_.findings.empty() ||
            std::ranges::count(result_.devices, RuleVerdict::pass, &DeviceVerdict::verdict) > 0);
  }

  Verdict verdict() {
    const Severity failing = settings_.strict ? Severity::warning : Severity::error;
    const auto fails = [&](const Finding& each) {
      return each.severity >= failing && !each.waiver;
    };
    if (std::ranges::any_of(result_.findings, fails)) return Verdict::fail;
    if (!result_.unjudged.empty()) return Verdict::incomplete;
    return has_judged() ? Verdict::pass : Verdict::nothing_to_judge;
  }

  void name_gaps() {
    for (const auto& protocol : conformance::protocol_list()) {
      if (!holds(protocol.asked_by)) continue;
      for (const auto& gap : protocol.gaps) {
        const auto found = std::ranges::find(result_.rules, find_rule(gap.rule), &RuleResult::rule);
        if (found == result_.rules.end() || found->verdict > RuleVerdict::not_exercised) continue;
        std::string& text = result_.uncovered.emplace_back(gap.text);
        if (found->verdict == RuleVerdict::not_applicable && !gap.needs.empty()) {
          text.append(", which needs ").append(gap.needs);
        }
      }
    }
    const auto open =
        std::ranges::count(result_.rules, RuleVerdict::inconclusive, &RuleResult::verdict);
    if (open == 0) return;
    result_.uncovered.push_back(std::to_string(open) + (open == 1 ? " rule is" : " rules are") +
                                " inconclusive");
  }

  void enqueue(const Packet& packet, Protocol protocol) {
    if (protocol == Protocol::other && !packet.destination.is_multicast()) {
      // Other unicast traffic only shows that the capture was running; a sample is enough.
      if (abs(packet.time - last_sample_) < 100ms) return;
      last_sample_ = packet.time;
    }
    if (!sequencer_.push(packet, protocol) && protocol != Protocol::other) {
      ledger_.warn("A copy of a message, as a mirror port makes, was left out", packet.frame);
    }
  }

  void step_back(const Packet& packet) {
    const Duration step = newest_ - packet.time;
    if (step > std::max(settings_.reorder_window, Settings{}.reorder_window)) {
      ledger_.warn(
          "The clock stepped back, so no timer was followed across the step. If stamps are only "
          "out of order, sort them with reordercap",
          packet.frame);
      next_capture();
    } else {
      ledger_.warn("A stamp was out of order, and was put in its place", packet.frame);
    }
  }

  /// Reading and judging are each quicker in a run, while their code stays in the processor's
  /// cache. A packet waits for the others of its batch no longer than for the window.
  [[nodiscard]] bool batch_is_due() const {
    constexpr unsigned batch = 128;
    return batched_ == batch || sequencer_.full() ||
           newest_ - batch_start_ >= settings_.reorder_window;
  }

  void end_batch() {
    release(newest_ - settings_.reorder_window);
    batched_ = 0;
    batch_start_ = newest_;
  }

  void release(Time until) {
    while (const auto* item = sequencer_.pop(until)) {
      if (ledger_.stopped()) continue;
      if (world_->breaks_before(item->packet.time)) {
        ledger_.warn(
            "All traffic paused or the clock stepped ahead, so no timer was followed across the "
            "gap",
            item->packet.frame);
        world_->finish(result_);
        new_world();
      }
      world_->observe(item->packet, item->protocol);
    }
  }

  void drain() {
    release(Time::max());
    if (!ledger_.stopped()) world_->timers.advance(std::max(newest_, ran_until_));
    world_->finish(result_);
  }

  void begin_stretch() {
    newest_ = ran_until_ = batch_start_ = conformance::never;
    sequencer_ = {};
    new_world();
  }

  void new_world() {
    world_.reset();
    world_ = std::make_unique<conformance::World>(court_);
    conformance::enrol(*world_);
  }

  conformance::Court court_;
  const Settings& settings_ = court_.settings;
  conformance::Ledger& ledger_ = court_.ledger;
  conformance::Sequencer sequencer_;

  conformance::CodePointHints hints_;
  std::unique_ptr<conformance::World> world_;
  Result result_;
  Time newest_ = conformance::never;
  Time ran_until_ = conformance::never;
  Time batch_start_ = conformance::never;
  unsigned batched_ = 0;
  Time last_sample_ = conformance::never;
};

Checker::Checker(Settings settings, Listener* listener)
    : engine_(std::make_unique<Engine>(std::move(settings), listener)) {}

Checker::~Checker() = default;

void Checker::observe(const Packet& packet) {
  if (!stopped()) engine_->observe(packet);
}

void Checker::advance(Time now) {
  if (!stopped()) engine_->advance(now);
}

void Checker::dropped(std::uint64_t packets) { engine_->docket().dropped(packets); }

void Checker::next_capture() {
  if (!stopped()) engine_->next_capture();
}

void Checker::give_up(std::string reason) { engine_->give_up(std::move(reason)); }

void Checker::distrust() {
  give_up("its packets may be wrong");
  engine_->docket().distrust();
}

bool Checker::stopped() const { return engine_->stopped(); }

Result Checker::finish(const conformance::Judged& judged) { return engine_->finish(judged); }

}  // namespace msnip
