#include "dissector/analysis.hpp"

#include <map>
#include <utility>

namespace msnip::dissector {

/// A checker, and what it has said of each frame.
class Analysis::Run : public Listener {
 public:
  explicit Run(const Settings& settings) : checker(settings, this) {}

  std::unordered_map<FrameNumber, FrameNotes> frames;
  Checker checker;
  /// Packets have been judged out of order, so only what one message proves alone can be trusted.
  bool disordered = false;

  void breach(const Finding& finding) override {
    if (disordered && !matches("msg.*", *finding.rule)) return;
    frames[finding.frames.front()].breaches.push_back(finding);
  }

  void activity(const Activity& activity) override {
    using enum Activity::Kind;
    const Activity::Kind kind = activity.kind;
    if (kind == answer) frames[activity.request].activities.push_back(activity);
    if (kind == answer || kind == transmit || kind == hold || kind == expiry) {
      frames[activity.frame].activities.push_back(activity);
    }
  }

  /// Ends the run. No breach is then graver than the finding that it is part of.
  void finish() {
    std::map<std::pair<const Rule*, Address>, Severity> severities;
    for (const Finding& finding : checker.finish().findings) {
      severities[{finding.rule, finding.subject}] = finding.severity;
    }
    for (auto& [frame, notes] : frames) {
      for (Finding& breach : notes.breaches) {
        const auto found = severities.find({breach.rule, breach.subject});
        if (found != severities.end()) breach.severity = std::min(breach.severity, found->second);
      }
    }
  }
};

Analysis::Analysis(const Settings& settings) : thorough_(std::make_unique<Run>(settings)) {
  Settings at_once = settings;
  at_once.reorder_window = {};
  prompt_ = std::make_unique<Run>(at_once);
}

Analysis::~Analysis() = default;

void Analysis::observe(const Packet& packet) {
  if (finished_) thorough_.reset();
  if (thorough_) thorough_->checker.observe(packet);

  if (packet.timed) {
    prompt_->disordered = prompt_->disordered || packet.time < newest_;
    newest_ = std::max(newest_, packet.time);
  }
  prompt_->checker.observe(packet);
}

void Analysis::finish(std::uint64_t dropped) {
  if (std::exchange(finished_, true)) return;
  thorough_->checker.dropped(dropped);
  thorough_->finish();
}

void Analysis::give_up(const std::string& reason) {
  prompt_->checker.give_up(reason);
  if (!finished_) thorough_->checker.give_up(reason);
}

bool Analysis::stopped() const { return prompt_->checker.stopped(); }

const FrameNotes* Analysis::notes(FrameNumber frame) const {
  const auto& frames = (finished_ && thorough_ ? thorough_ : prompt_)->frames;
  const auto found = frames.find(frame);
  return found == frames.end() ? nullptr : &found->second;
}

}  // namespace msnip::dissector
