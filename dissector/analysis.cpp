#include "dissector/analysis.hpp"

#include <algorithm>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <tuple>
#include <utility>

namespace msnip::dissector {

namespace {

auto words(const Finding& finding) {
  return std::tie(finding.severity, finding.expected, finding.observed, finding.message,
                  finding.reference);
}

auto words(const Excuse& excuse) {
  return std::tuple_cat(words(static_cast<const Finding&>(excuse)),
                        std::tie(excuse.assumption, excuse.remedy));
}

/// What the breaches that make one finding have in common.
using FindingKey = std::tuple<const Rule*, LinkId, Address>;
FindingKey key_of(const Finding& finding) { return {finding.rule, finding.link, finding.subject}; }

void keep_gravest(std::map<FindingKey, Severity>& severities, const Finding& finding) {
  Severity& gravest = severities[key_of(finding)];
  gravest = std::max(gravest, finding.severity);
}

}  // namespace

/// Keeps breaches, or excuses. A stream can break one rule with each of a million packets, so those
/// that are worded like the one before are kept once.
template <class Remark>
struct Remarks {
  std::deque<Remark> kept;
  std::map<FindingKey, const Remark*> latest;

  const Remark* keep(const Remark& remark) {
    const Remark*& last = latest[key_of(remark)];
    if (last == nullptr || words(*last) != words(remark)) last = &kept.emplace_back(remark);
    return last;
  }
};

/// A checker, and what it has said of each frame.
class Analysis::Run : public Listener {
 public:
  explicit Run(const Settings& settings) : checker(settings, this) {}

  std::unordered_map<FrameNumber, FrameNotes> frames;
  Checker checker;
  /// Packets have been judged out of order, so only what one message proves alone can be trusted.
  bool disordered = false;
  /// If set, only what is said of this frame is tallied.
  std::optional<FrameNumber> tallied_frame;
  std::map<const Rule*, Tally> tallies;

  void breach(const Finding& finding) override {
    if (!trusted(finding)) return;
    FrameNotes& notes = frames[finding.frames.front()];
    // An excuse that comes again is left to revoke_excuses(), which knows all its frames.
    const auto comes_again = [&](const Excuse* excuse) {
      return key_of(*excuse) == key_of(finding) && finding.message.starts_with(excuse->message);
    };
    if (std::ranges::any_of(notes.excuses, comes_again)) return;
    notes.breaches.push_back(breaches_.keep(finding));
    if (tallied(finding)) ++tallies[finding.rule].breaches;
  }

  void excused(const Excuse& excuse) override {
    if (!trusted(excuse)) return;
    frames[excuse.frames.front()].excuses.push_back(excuses_.keep(excuse));
    if (tallied(excuse)) ++tallies[excuse.rule].excuses;
  }

  void activity(const Activity& activity) override {
    using enum Activity::Kind;
    const Activity::Kind kind = activity.kind;
    if (kind == answer) frames[activity.request].activities.push_back(activity);
    if (kind == answer || kind == transmit || kind == hold || kind == expiry) {
      frames[activity.frame].activities.push_back(activity);
    }
  }

  /// Ends the run, and brings the frames into line with its result.
  void finish() {
    const Result result = checker.finish();
    std::map<FindingKey, Severity> severities;
    for (const Finding& finding : result.findings) keep_gravest(severities, finding);
    revoke_excuses(result, severities);

    std::map<FindingKey, Severity> heard;
    for (const Finding& breach : breaches_.kept) keep_gravest(heard, breach);
    for (Finding& breach : breaches_.kept) {
      const auto found = severities.find(key_of(breach));
      if (found == severities.end()) continue;
      // Drops can lower a finding in the end, and repetition can raise it.
      const auto& [key, severity] = *found;
      breach.severity = severity > heard[key] ? severity : std::min(breach.severity, severity);
    }
  }

 private:
  /// An excuse that was needed too often has become part of a finding.
  void revoke_excuses(const Result& result, const std::map<FindingKey, Severity>& findings) {
    std::set<std::pair<FindingKey, std::string_view>> upheld;
    for (const Excuse& excuse : result.excuses) upheld.emplace(key_of(excuse), excuse.assumption);
    const auto stands = [&](const Excuse* excuse) {
      return upheld.contains({key_of(*excuse), excuse->assumption}) ||
             !findings.contains(key_of(*excuse));
    };
    for (auto& [frame, notes] : frames) {
      for (const Excuse* excuse : notes.excuses) {
        if (stands(excuse)) continue;
        Finding revoked = static_cast<const Finding&>(*excuse);
        revoked.severity = Severity::warning;
        revoked.message += " It happens too often to assume that " + excuse->assumption + ".";
        notes.breaches.push_back(breaches_.keep(revoked));
        --tallies[excuse->rule].excuses;
        ++tallies[excuse->rule].breaches;
      }
      std::erase_if(notes.excuses, std::not_fn(stands));
    }
  }

  [[nodiscard]] bool trusted(const Finding& finding) const {
    return !disordered || matches("msg.*", *finding.rule);
  }
  [[nodiscard]] bool tallied(const Finding& finding) const {
    return !tallied_frame || tallied_frame == finding.frames.front();
  }

  Remarks<Finding> breaches_;
  Remarks<Excuse> excuses_;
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
  prompt_->tallied_frame = packet.frame;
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

Tally Analysis::late() const {
  Tally late;
  for (const auto& [rule, all] : speaking().tallies) {
    const auto found = prompt_->tallies.find(rule);
    const Tally shown = found != prompt_->tallies.end() ? found->second : Tally{};
    late.breaches += all.breaches - std::min(shown.breaches, all.breaches);
    late.excuses += all.excuses - std::min(shown.excuses, all.excuses);
  }
  return late;
}

const FrameNotes* Analysis::notes(FrameNumber frame) const {
  const auto& frames = speaking().frames;
  const auto found = frames.find(frame);
  return found == frames.end() ? nullptr : &found->second;
}

}  // namespace msnip::dissector
