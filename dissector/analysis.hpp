#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "msnip/conformance/checker.hpp"

namespace msnip::dissector {

/// What the checker has said of one frame.
struct FrameNotes {
  std::vector<Finding> breaches;
  std::vector<Activity> activities;  ///< an answer is noted on its HIS too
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

  void observe(const Packet& packet);
  /// Ends a pass over all frames so far, which lacked `dropped` packets.
  void finish(std::uint64_t dropped);
  void give_up(const std::string& reason);

  /// Whether the checker has reached a limit, and ignores packets.
  [[nodiscard]] bool stopped() const;
  /// Null if there are none.
  [[nodiscard]] const FrameNotes* notes(FrameNumber frame) const;

 private:
  class Run;

  std::unique_ptr<Run> prompt_;
  std::unique_ptr<Run> thorough_;  ///< null once packets have come after it finished
  bool finished_ = false;
  Time newest_ = Time::min();
};

}  // namespace msnip::dissector
