#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "msnip/conformance/checker.hpp"
#include "msnip/wire/codec.hpp"

namespace msnip::dissector {

/// What the checker has said of one frame.
struct FrameNotes {
  std::vector<const Finding*> breaches;  ///< frames share those that are worded alike
  std::vector<const Excuse*> excuses;    ///< and these
  std::vector<Activity> activities;      ///< an answer is noted on its HIS too
};

struct Tally {
  std::uint64_t breaches = 0;
  std::uint64_t excuses = 0;
};

/// Runs the checker over the first pass through a capture.
///
/// The verdicts of `msnip check` need packets to be held back and sorted, and the capture to have
/// ended. But a frame may be shown as soon as it is read, and a live capture goes on after a pass
/// has ended. So a second checker judges each packet at once, and speaks whenever the first cannot.
class Analysis {
 public:
  explicit Analysis(const Settings& settings);
  ~Analysis();

  void observe(const Packet& packet, Protocol protocol);
  /// Ends a pass over all frames so far, which lacked `dropped` packets. True if it was the first
  /// pass, and there are notes.
  bool finish(std::uint64_t dropped);
  void give_up(const std::string& reason);

  /// Whether the checker has reached a limit, and ignores packets.
  [[nodiscard]] bool stopped() const;
  /// Whether packets came out of order and no finished pass has sorted them, so that only the
  /// msg.* rules are shown.
  [[nodiscard]] bool partial() const;
  /// What the first pass, once finished, has said beyond what was known as each frame was read.
  [[nodiscard]] Tally late() const;
  /// Null if there are none.
  [[nodiscard]] const FrameNotes* notes(FrameNumber frame) const;

 private:
  class Run;

  [[nodiscard]] const Run& speaking() const;

  std::unique_ptr<Run> prompt_;
  std::unique_ptr<Run> thorough_;  ///< null once packets have come after it finished
  bool finished_ = false;
  Duration slack_;  ///< a step back in time that no timer notices
  Time newest_;
  Time newest_message_;
};

}  // namespace msnip::dissector
