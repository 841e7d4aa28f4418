#include "dissector/analysis.hpp"

#include <deque>
#include <map>
#include <utility>

namespace msnip::dissector {

namespace {

auto words(const Finding& finding) {
  return std::tie(finding.severity, finding.expected, finding.observed, finding.message,
                  finding.reference);
}

}  // namespace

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
    // A stream can break one rule with each of a million packets.
    Finding*& latest = latest_[{finding.rule, finding.subject}];
    if (latest == nullptr || words(*latest) != words(finding))
      latest = &breaches_.emplace_back(finding);
    frames[finding.frames.front()].breaches.push_back(latest);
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
    std::map<Key, Severity> severities;
    for (const Finding& finding : checker.finish().findings) {
      severities[{finding.rule, finding.subject}] = finding.severity;
    }
    for (Finding& breach : breaches_) {
      const auto found = severities.find({breach.rule, breach.subject});
      if (found != severities.end()) breach.severity = std::min(breach.severity, found->second);
    }
  }

 private:
  using Key = std::pair<const Rule*, Address>;

  std::deque<Finding> breaches_;
  std::map<Key, Finding*> latest_;
};

Analysis::Analysis(const Settings& settings)
    : thorough_(std::make_unique<Run>(settings)), slack_(settings.tolerance.minimum / 2) {
  Settings at_once = settings;
  at_once.reorder_window = {};
  prompt_ = std::make_unique<Run>(at_once);
}

Analysis::~Analysis() = default;

void Analysis::observe(const Packet& packet, Protocol protocol) {
  if (finished_) thorough_.reset();
  if (thorough_) thorough_->checker.observe(packet);

  if (packet.timed) {
    const bool message = protocol != Protocol::other;
    if (packet.time + slack_ < newest_ || (message && packet.time < newest_message_))
      prompt_->disordered = true;
    newest_ = std::max(newest_, packet.time);
    if (message) newest_message_ = packet.time;
  }
  prompt_->checker.observe(packet);
}

bool Analysis::finish(std::uint64_t dropped) {
  if (std::exchange(finished_, true)) return false;
  thorough_->checker.dropped(dropped);
  thorough_->finish();
  return !thorough_->frames.empty() || !prompt_->frames.empty();
}

void Analysis::give_up(const std::string& reason) {
  prompt_->checker.give_up(reason);
  if (!finished_) thorough_->checker.give_up(reason);
}

bool Analysis::stopped() const { return prompt_->checker.stopped(); }

const Analysis::Run& Analysis::speaking() const {
  return finished_ && thorough_ ? *thorough_ : *prompt_;
}

bool Analysis::partial() const { return speaking().disordered; }

const FrameNotes* Analysis::notes(FrameNumber frame) const {
  const auto& frames = speaking().frames;
  const auto found = frames.find(frame);
  return found == frames.end() ? nullptr : &found->second;
}

}  // namespace msnip::dissector
