#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "conformance/engine/span.hpp"
#include "msnip/conformance/checker.hpp"

namespace msnip::conformance {

/// The time that a breach rests on, if it does.
struct Measured {
  Span span;
  Duration excess = Duration::max();  ///< the least step of the clock that could explain it
  bool holds_unseen = false;  ///< a message that the capture dropped explains it only from there
};

/// A finding, and the times that its breaches rest on.
struct Charge {
  Finding finding;
  Span common;              ///< to all of them
  Duration excess{};        ///< their greatest
  std::uint64_t apart = 0;  ///< it takes at least this many unseen messages to explain them
  Time apart_until = Time::min();
};

/// What became of one rule so far.
struct Tally {
  const Rule* rule = nullptr;
  bool selected = true;
  bool applicable = true;
  bool passed = false;
  bool undecided = false;
  std::unordered_map<Address, Charge> charges;  // by subject
};

/// The record of a run: each rule's occasions and findings, and the capture's own faults.
class Ledger {
 public:
  Ledger(const Settings& settings, Listener* listener) : settings_(settings), listener_(listener) {}

  Tally& tally(const Rule& rule);
  [[nodiscard]] std::vector<const Rule*> rules() const;

  void add(Tally& tally, Finding breach, const Measured& measured);
  /// Counts a breach without its words, where nobody would read them. Returns whether it did.
  bool recount(Tally& tally, const Address& subject, FrameNumber frame);

  /// Notes a fault of the capture. Equal texts make one warning, with a count.
  [[gnu::cold]] void warn(std::string_view text, FrameNumber frame);
  void dropped(std::uint64_t packets) { dropped_ += packets; }
  void distrust() { distrusted_ = true; }
  /// `most` is the step's size, at the most.
  void clock_stepped(Span when, Duration most) { clock_steps_.push_back({when, most}); }
  [[gnu::cold]] void stop(std::string reason);
  [[nodiscard]] bool stopped() const { return stopped_.has_value(); }

  /// Fills in the findings, the rules' verdicts, the warnings and the verdict. `spoken` is what the
  /// capture's messages might be.
  void report(Result& result, Revisions spoken) const;

 private:
  struct Warning {
    std::uint64_t count = 0;
    FrameNumber first = 0;
  };

  struct ClockStep {
    Span when;
    Duration most;
  };

  [[nodiscard]] Finding allowing_for_the_capture(const Charge& charge) const;

  const Settings& settings_;
  Listener* listener_;
  std::deque<Tally> tallies_;
  std::size_t findings_ = 0;
  std::map<std::string, Warning, std::less<>> warnings_;
  std::uint64_t dropped_ = 0;
  bool distrusted_ = false;
  std::vector<ClockStep> clock_steps_;
  std::optional<std::string> stopped_;
};

}  // namespace msnip::conformance
