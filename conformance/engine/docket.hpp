#pragma once

#include <deque>
#include <functional>
#include <map>
#include <vector>

#include "conformance/engine/ledger.hpp"
#include "conformance/engine/timer_queue.hpp"

namespace msnip::conformance {

/// Something that looks like a breach, and is not proven yet.
struct Suspicion {
  Tally* tally;
  Place place;
  std::function<Words()> words;
  Grounds grounds;

  std::size_t stage = 0;  ///< the need at hand
  Time heard = never;     ///< when its witness showed
  std::uint64_t times = 1;
};

/// Settles all that is unproven as broken, met, excused or out of sight. It alone knows the reasons
/// for doubt, so a rule inherits them all.
class Docket {
 public:
  /// Signs of a restart can follow a device's first message by this long.
  static constexpr Duration restart_shows = 3250ms;

  Docket(Ledger& ledger, TimerQueue& timers) : ledger_(ledger), timers_(timers) {}

  void file(Suspicion&& suspicion) { pursue(std::move(suspicion)); }
  /// Says that a witness shows now. Call it once the message has been taken in.
  void hear(Witness& witness) {
    witness.last = timers_.now();
    if (witness.queue != 0) review(queues_[witness.queue - 1]);
  }
  /// Settles what still waits, because an unbroken stretch of capture ends.
  void close();

  // What can come to light long after a ruling.
  void dropped(std::uint64_t packets) { dropped_ += packets; }
  void clock_stepped(Span when, Duration at_most) { clock_steps_.push_back({when, at_most}); }
  void distrust() { distrusted_ = true; }
  /// Weighs those against the findings, and each device's excuses against each other.
  void conclude();

 private:
  /// The suspicions that wait for one witness.
  struct Queue {
    std::vector<Suspicion> waiting;
    Time alarm = Time::max();
  };
  struct ClockStep {
    Span when;
    Duration at_most;
  };

  void pursue(Suspicion&& suspicion);
  bool put_off(Suspicion& suspicion, const Need& need);
  void enqueue(Suspicion&& suspicion, Witness& witness, Time deadline);
  void review(Queue& queue);
  Plea weigh(Suspicion& suspicion, const Need& need);
  void rule(const Suspicion& suspicion, const Plea& plea);

  void reconsider(Tally& tally, std::size_t account, Charge& charge);
  void allow_for_drops(Tally& tally, std::size_t account, Charge& charge);

  Ledger& ledger_;
  TimerQueue& timers_;
  std::deque<Queue> queues_;
  std::multimap<Time, Suspicion> calendar_;  // those that wait only for time to pass
  std::size_t queued_ = 0;
  bool closing_ = false;

  std::uint64_t dropped_ = 0;
  std::vector<ClockStep> clock_steps_;
  bool distrusted_ = false;
};

}  // namespace msnip::conformance
