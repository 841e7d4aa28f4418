#include "msnip/conformance/checker.hpp"

#include "conformance/engine/census.hpp"
#include "conformance/engine/hints.hpp"
#include "conformance/engine/sequencer.hpp"
#include "conformance/rules/families.hpp"
#include "src/wire/known.hpp"

namespace msnip {

using namespace std::chrono_literals;

/// Turns a capture, with all its faults, into orderly stretches of traffic, each for one World.
class Checker::Engine {
 public:
  Engine(Settings settings, Listener* listener)
      : settings_(std::move(settings)), listener_(listener), ledger_(settings_, listener) {
    begin_stretch();
  }

  conformance::Ledger& ledger() { return ledger_; }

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
      ledger_.dropped(1);  // for all that the timers know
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

  Result finish() {
    drain();
    Revisions spoken;
    for (const LinkSummary& link : result_.links) spoken = spoken | link.revisions;
    if (result_.messages.dwr > 0) spoken = spoken | (settings_.revisions & revisions::dwr);
    ledger_.report(result_, spoken);
    result_.hints = hints_.texts();
    return std::move(result_);
  }

 private:
  void count(const Packet& packet, Protocol protocol) {
    MessageCounts& counts = result_.messages;
    counts.msnip += protocol == Protocol::msnip ? 1 : 0;
    counts.mrd += protocol == Protocol::mrd ? 1 : 0;
    counts.dwr += protocol == Protocol::dwr ? 1 : 0;
    counts.igmp += protocol == Protocol::igmp ? 1 : 0;
    counts.mld += protocol == Protocol::mld ? 1 : 0;
    counts.pim += protocol == Protocol::pim ? 1 : 0;
    if (protocol == Protocol::other && is_control(packet.protocol)) {
      hints_.consider(packet, settings_.code_points);
    }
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
        end_stretch();
        new_world();
      }
      world_->observe(item->packet, item->protocol);
    }
  }

  void drain() {
    release(Time::max());
    if (!ledger_.stopped()) world_->timers.advance(std::max(newest_, ran_until_));
    end_stretch();
  }

  void end_stretch() {
    world_->finish(result_);
    conformance::take_census(*world_, result_.links);
  }

  void begin_stretch() {
    newest_ = ran_until_ = batch_start_ = conformance::never;
    sequencer_ = {};
    new_world();
  }

  void new_world() {
    families_.clear();
    world_ = std::make_unique<conformance::World>(settings_, ledger_, listener_);
    families_ = conformance::make_families(*world_);
  }

  Settings settings_;
  Listener* listener_;
  conformance::Ledger ledger_;
  conformance::Sequencer sequencer_;

  conformance::CodePointHints hints_;
  std::unique_ptr<conformance::World> world_;
  std::vector<conformance::FamilyPointer> families_;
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

void Checker::dropped(std::uint64_t packets) { engine_->ledger().dropped(packets); }

void Checker::next_capture() {
  if (!stopped()) engine_->next_capture();
}

void Checker::give_up(std::string reason) { engine_->give_up(std::move(reason)); }

void Checker::distrust() {
  give_up("its packets may be wrong");
  engine_->ledger().distrust();
}

bool Checker::stopped() const { return engine_->ledger().stopped(); }

Result Checker::finish() { return engine_->finish(); }

}  // namespace msnip
