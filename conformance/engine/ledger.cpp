#include "conformance/engine/ledger.hpp"

#include <algorithm>
#include <tuple>

#include "src/wire/text.hpp"

namespace msnip::conformance {
namespace {

void count_frame(Finding& finding, FrameNumber frame) {
  ++finding.count;
  auto& frames = finding.frames;
  if (frames.size() == Finding::max_frames && frame > frames.back()) return;
  const auto at = std::ranges::lower_bound(frames, frame);
  if (at == frames.end() || *at != frame) frames.insert(at, frame);
  if (frames.size() > Finding::max_frames) frames.pop_back();
}

RuleVerdict verdict_without_findings(const Tally& tally, Revisions spoken) {
  if (tally.passed) return RuleVerdict::pass;
  const bool ruled_out = !spoken.empty() && !spoken.overlaps(tally.rule->applies_to);
  if (!tally.applicable || ruled_out) return RuleVerdict::not_applicable;
  return tally.undecided ? RuleVerdict::inconclusive : RuleVerdict::not_exercised;
}

RuleVerdict verdict_of(const Finding& finding) {
  if (finding.severity == Severity::error) return RuleVerdict::fail;
  if (finding.severity == Severity::warning) return RuleVerdict::warn;
  return finding.rule->level == Severity::note ? RuleVerdict::pass : RuleVerdict::inconclusive;
}

}  // namespace

Tally& Ledger::tally(const Rule& rule) {
  const auto known = std::ranges::find(tallies_, &rule, &Tally::rule);
  if (known != tallies_.end()) return *known;
  const auto covers = [&](const std::string& pattern) { return matches(pattern, rule); };
  const bool selected =
      (settings_.select.empty() || std::ranges::any_of(settings_.select, covers)) &&
      std::ranges::none_of(settings_.ignore, covers);
  return tallies_.emplace_back(Tally{.rule = &rule, .selected = selected});
}

std::vector<const Rule*> Ledger::rules() const {
  std::vector<const Rule*> rules;
  rules.reserve(tallies_.size());
  for (const Tally& tally : tallies_) rules.push_back(tally.rule);
  return rules;
}

void Ledger::add(Tally& tally, Finding breach, const Measured& measured) {
  if (!tally.selected) return;
  const auto known = tally.charges.find(breach.subject);
  if (known == tally.charges.end() && findings_ == settings_.limits.findings) {
    return stop(fmt::format("it has more than {} findings", settings_.limits.findings));
  }
  if (listener_ != nullptr) listener_->breach(breach);
  const bool first = known == tally.charges.end();
  Charge& charge = tally.charges[breach.subject];
  charge.common = first ? measured.span : charge.common & measured.span;
  charge.excess = std::max(charge.excess, measured.excess);
  if (measured.holds_unseen && measured.span.from >= charge.apart_until &&
      breach.severity == tally.rule->level) {
    ++charge.apart;
    charge.apart_until = measured.span.to;
  }
  Finding& finding = charge.finding;
  if (first) {
    ++findings_;
    finding = std::move(breach);
    return;
  }

  // Breaches become certain out of order. The words are those of the worst, then the earliest.
  const FrameNumber frame = breach.frames.front();
  if (std::tie(breach.severity, finding.frames.front()) > std::tie(finding.severity, frame)) {
    breach.count = finding.count;
    breach.frames = std::move(finding.frames);
    finding = std::move(breach);
  }
  count_frame(finding, frame);
}

bool Ledger::recount(Tally& tally, const Address& subject, FrameNumber frame) {
  if (!tally.selected) return true;
  const auto known = tally.charges.find(subject);
  if (listener_ != nullptr || known == tally.charges.end()) return false;
  Finding& finding = known->second.finding;
  if (finding.severity != tally.rule->level || frame < finding.frames.front()) return false;
  known->second.common = {};
  count_frame(finding, frame);
  return true;
}

void Ledger::warn(std::string_view text, FrameNumber frame) {
  auto known = warnings_.find(text);
  if (known == warnings_.end()) known = warnings_.emplace(text, Warning{0, frame}).first;
  ++known->second.count;
}

void Ledger::stop(std::string reason) {
  if (!stopped_) stopped_ = std::move(reason);
}

Finding Ledger::allowing_for_the_capture(const Charge& charge) const {
  Finding finding = charge.finding;
  if (distrusted_) {
    finding.severity = Severity::note;
    finding.message += " The damage to the capture could explain this.";
    return finding;
  }
  const auto explains = [&](const ClockStep& step) {
    return step.when.overlaps(charge.common) && step.most >= charge.excess;
  };
  if (std::ranges::any_of(clock_steps_, explains)) {
    finding.severity = Severity::note;
    finding.message += " The step of the capture's clock could explain this.";
    return finding;
  }
  if (dropped_ == 0 || !finding.rule->rests_on_absence || charge.apart > dropped_) return finding;
  // One unseen message can be behind several breaches, but not behind any number of them.
  constexpr std::uint64_t breaches_per_drop = 10;
  const bool explained = (finding.count - 1) / breaches_per_drop < dropped_;
  finding.severity = std::min(finding.severity, explained ? Severity::note : Severity::warning);
  finding.message += fmt::format(" The capture lost {}, which could explain {}.",
                                 counted(dropped_, "packet"), explained ? "this" : "part of this");
  return finding;
}

void Ledger::report(Result& result, Revisions spoken) const {
  for (const Rule* rule : all_rules()) {
    const Tally& tally = *std::ranges::find(tallies_, rule, &Tally::rule);
    if (!tally.selected) continue;
    std::optional<RuleVerdict> worst;
    for (const auto& [subject, charge] : tally.charges) {
      const Finding& reported = result.findings.emplace_back(allowing_for_the_capture(charge));
      worst = std::max(worst, std::optional(verdict_of(reported)));
    }
    result.rules.push_back({rule, worst.value_or(verdict_without_findings(tally, spoken))});
  }
  std::ranges::sort(result.findings, [](const Finding& a, const Finding& b) {
    return std::tie(b.severity, a.frames.front(), a.rule->id, a.subject) <
           std::tie(a.severity, b.frames.front(), b.rule->id, b.subject);
  });

  if (stopped_) result.unjudged.push_back(*stopped_);
  if (stopped_) result.warnings.push_back("Part of the capture was not judged: " + *stopped_);
  for (const auto& [text, warning] : warnings_) {
    result.warnings.push_back(warning.count == 1 ? fmt::format("{} (frame {})", text, warning.first)
                                                 : fmt::format("{} ({} times, first in frame {})",
                                                               text, warning.count, warning.first));
  }

  const Severity failing = settings_.strict ? Severity::warning : Severity::error;
  if (!result.findings.empty() && result.findings.front().severity >= failing) {
    result.verdict = Verdict::fail;
  } else if (stopped_) {
    result.verdict = Verdict::incomplete;
  } else {
    const bool decided =
        !result.findings.empty() ||
        std::ranges::count(result.rules, RuleVerdict::pass, &RuleResult::verdict) > 0;
    const bool judged = decided && result.messages.msnip + result.messages.dwr > 0;
    result.verdict = judged ? Verdict::pass : Verdict::nothing_to_judge;
  }
}

}  // namespace msnip::conformance
