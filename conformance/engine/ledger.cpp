#include "conformance/engine/ledger.hpp"

#include <algorithm>
#include <tuple>

#include "src/wire/text.hpp"

namespace msnip::conformance {
namespace {

void add_frame(Finding& finding, FrameNumber frame) {
  auto& frames = finding.frames;
  if (frames.size() == Finding::max_frames && frame > frames.back()) return;
  const auto at = std::ranges::lower_bound(frames, frame);
  if (at == frames.end() || *at != frame) frames.insert(at, frame);
  if (frames.size() > Finding::max_frames) frames.pop_back();
}

/// Rulings come out of order. The words are those of the worst, then of the earliest.
bool speaks_for(const Finding& all, Severity severity, FrameNumber frame) {
  return all.frames.empty() || std::tie(severity, all.frames[0]) > std::tie(all.severity, frame);
}

void merge(Finding& all, Finding more) {
  if (speaks_for(all, more.severity, more.frames.front())) std::swap(all, more);
  if (more.frames.empty()) return;
  all.count += more.count;
  for (const FrameNumber frame : more.frames) add_frame(all, frame);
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

std::size_t Ledger::open(LinkId link, const Address& address, std::uint64_t station) {
  const auto [known, added] = opened_.try_emplace({link, address, station}, accounts_.size());
  if (added) accounts_.push_back({link, address, accounts_.size()});
  return known->second;
}

Finding Ledger::finding_of(const Rule& rule, const Entry& entry, Severity severity) const {
  const Place& place = entry.place;
  const Node& subject = place.subject;
  Words words = entry.words();
  return {.rule = &rule,
          .severity = severity,
          .subject = subject.address,
          .count = entry.times,
          .frames = {place.frame},
          .expected = std::move(words.expected),
          .observed = std::move(words.observed),
          .message = std::move(words.message),
          .reference = reference_for(rule, subject.link.detection.revisions(), place.document),
          .link = subject.link.id,
          .time = place.time,
          .source = place.source,
          .group = place.group,
          .device = accounts_[accounts_[subject.account].device].address};
}

bool Ledger::has_room() {
  if (findings_++ < settings_.limits.findings) return true;
  stop(fmt::format("it has more than {} findings", settings_.limits.findings));
  return false;
}

void Ledger::charge(Tally& tally, const Entry& entry) {
  const Node& subject = entry.place.subject;
  auto known = tally.charges.find(subject.account);
  if (known == tally.charges.end()) {
    if (!has_room()) return;
    known = tally.charges.try_emplace(subject.account).first;
  }
  Charge& charge = known->second;
  tally.of(subject).broken += entry.times;
  charge.apart.add(entry.span);
  if (charge.first.size() < Finding::max_frames) charge.first.push_back({entry.span, entry.excess});

  const Severity severity = std::min(tally.rule->level, entry.at_most);
  if (listener_ == nullptr && !speaks_for(charge.finding, severity, entry.place.frame)) {
    charge.finding.count += entry.times;
    return add_frame(charge.finding, entry.place.frame);
  }
  Finding breach = finding_of(*tally.rule, entry, severity);
  if (listener_ != nullptr) listener_->breach(breach);
  merge(charge.finding, std::move(breach));
}

void Ledger::excuse(Tally& tally, const Entry& entry, const Plea& plea) {
  const Node& subject = entry.place.subject;
  const std::pair key(subject.account, plea.assumption->text);
  tally.of(subject).excused += entry.times;
  if (!tally.excuses.contains(key) && !has_room()) return;
  Granted& granted = tally.excuses[key];
  if (plea.coincidences > 0) granted.apart.add(entry.span);

  Excuse one{finding_of(*tally.rule, entry, Severity::note), std::string(plea.assumption->text),
             std::string(plea.assumption->remedy)};
  if (plea.longer > Duration{}) {
    one.remedy = fmt::format("capture for {} longer",
                             seconds_text(std::chrono::ceil<std::chrono::seconds>(plea.longer)));
  }
  if (listener_ != nullptr) listener_->excused(one);
  granted.excuse.assumption = std::move(one.assumption);
  granted.excuse.remedy = std::move(one.remedy);
  merge(granted.excuse, std::move(static_cast<Finding&>(one)));
}

void Ledger::pardon(Tally& tally, std::size_t account, Charge& charge, const Assumption& assumption,
                    std::string_view remark) {
  Finding& finding = charge.finding;
  finding.severity = Severity::note;
  tally.occasions[account].broken -= finding.count;
  tally.occasions[account].excused += finding.count;
  tally.excuses[{account, assumption.text}].excuse = {finding, std::string(assumption.text),
                                                      std::string(assumption.remedy)};
  finding.message += fmt::format(" {}", remark);
}

void Ledger::revoke(Tally& tally, std::size_t account, Granted& granted) {
  Finding finding = std::exchange(granted.excuse, {});
  finding.severity = std::min(tally.rule->level, Severity::warning);
  tally.occasions[account].excused -= finding.count;
  tally.occasions[account].broken += finding.count;
  if (listener_ != nullptr) {
    Finding breach = finding;
    breach.frames.resize(1);
    listener_->breach(breach);
  }
  Charge& charge = tally.charges[account];
  if (granted.apart.count() > charge.apart.count()) charge.apart = granted.apart;
  merge(charge.finding, std::move(finding));
}

void Ledger::warn(std::string_view text, FrameNumber frame) {
  auto known = warnings_.find(text);
  if (known == warnings_.end()) known = warnings_.emplace(text, Warning{0, frame}).first;
  ++known->second.count;
}

std::vector<std::string> Ledger::warnings() const {
  std::vector<std::string> lines;
  lines.reserve(warnings_.size());
  for (const auto& [text, warning] : warnings_) {
    lines.push_back(warning.count == 1 ? fmt::format("{} (frame {})", text, warning.first)
                                       : fmt::format("{} ({} times, first in frame {})", text,
                                                     warning.count, warning.first));
  }
  return lines;
}

void Ledger::stop(std::string reason) {
  if (!stopped_) stopped_ = std::move(reason);
}

}  // namespace msnip::conformance
