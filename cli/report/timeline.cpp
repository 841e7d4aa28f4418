#include "cli/report/timeline.hpp"

#include <algorithm>

namespace msnip::cli {
namespace {

constexpr std::size_t most_marks = 96;  ///< on the track of a sound channel
constexpr std::size_t mark_budget = 200'000;
constexpr std::size_t breaches_per_finding = 24;
constexpr std::size_t subjects_per_rule = 32;
constexpr Duration gap_in_data = std::chrono::milliseconds(1500);

}  // namespace

void Timeline::cover(Time time) {
  auto& span = captures_.back();
  span = {std::min(span.from, time), std::max(span.until, time)};
}

void Timeline::next_capture() {
  captures_.emplace_back();
  receivers_.clear();
}

void Timeline::activity(const Activity& activity) {
  using enum Activity::Kind;
  if (activity.kind == answer) return;
  cover(activity.time);
  const Mark mark{activity.time, activity.time, activity.frame, activity.kind, activity.state};
  if (activity.kind == receiver_joined || activity.kind == receiver_left) {
    return add_receiver(activity, mark);
  }
  auto* const source = source_for(activity.source, activity.link, false);
  if (source == nullptr) return;
  source->speaks_msnip |= activity.kind != data;
  if (activity.kind == his) {
    for (auto& [group, channel] : source->channels)
      add(channel.solicitations, mark, channel.faulty);
  } else if (auto* channel = channel_for(*source, activity.source, activity.group, false)) {
    add(activity.kind == data ? channel->data : channel->reports, mark, channel->faulty);
  }
}

/// Receivers may be on any link, and may come before their source is heard.
void Timeline::add_receiver(const Activity& activity, const Mark& mark) {
  for (auto at = sources_.lower_bound({activity.source, 0});
       at != sources_.end() && at->first.first == activity.source; ++at) {
    if (at->second.capture != captures_.size() - 1) continue;
    if (auto* channel = channel_for(at->second, activity.source, activity.group, false)) {
      add(channel->receivers, mark, channel->faulty);
    }
  }
  const std::pair key{activity.source, activity.group};
  if (receivers_.size() < max_channels || receivers_.contains(key)) {
    add(receivers_[key], mark, false);
  }
}

void Timeline::breach(const Finding& finding) {
  const std::pair key{finding.rule, finding.subject};
  if (!breaches_.contains(key) && subjects_[finding.rule]++ >= subjects_per_rule) return;
  auto& kept = breaches_[key];
  if (kept.size() == breaches_per_finding) return;
  cover(finding.time);
  const auto address = finding.source.value_or(finding.subject);
  kept.push_back({finding.time, finding.frames.empty() ? 0 : finding.frames.front(),
                  captures_.size() - 1, finding.link, address, finding.group});

  // A note must not keep the window from a later fault.
  if (finding.severity == Severity::note) return;
  if (!finding.source && !sources_.contains({address, finding.link})) return;
  auto& source = *source_for(address, finding.link, true);
  source.speaks_msnip |= finding.source.has_value();
  if (finding.group) {
    channel_for(source, address, *finding.group, true)->faulty = true;
    return;
  }
  std::size_t marked = 0;
  for (auto& [group, channel] : source.channels) {
    if (marked++ > channels_per_breach) break;
    channel.faulty = true;
  }
}

std::span<const Breach> Timeline::breaches(const Finding& finding) const {
  const auto found = breaches_.find({finding.rule, finding.subject});
  return found == breaches_.end() ? std::span<const Breach>() : found->second;
}

bool Timeline::has_room(bool faulty) {
  const bool room = faulty || channels_ < max_channels;
  channels_ += room ? 1 : 0;
  overflowed_ |= !room;
  return room;
}

TimelineSource* Timeline::source_for(const Address& address, LinkId link, bool faulty) {
  if (const auto found = sources_.find({address, link}); found != sources_.end()) {
    return &found->second;
  }
  if (!has_room(faulty)) return nullptr;
  auto& source = sources_[{address, link}];
  source.capture = captures_.size() - 1;
  source.channels[std::nullopt];
  return &source;
}

TimelineChannel* Timeline::channel_for(TimelineSource& source, const Address& address,
                                       const Address& group, bool faulty) {
  if (const auto found = source.channels.find(group); found != source.channels.end()) {
    return &found->second;
  }
  if (!has_room(faulty)) return nullptr;
  const auto& bare = source.channels.at(std::nullopt);
  auto& channel = source.channels[group];
  channel.solicitations = bare.solicitations;
  channel.faulty = bare.faulty && source.channels.size() <= channels_per_breach + 1;
  if (const auto known = receivers_.find({address, group}); known != receivers_.end()) {
    channel.receivers = known->second;
  }
  return &channel;
}

void Timeline::add(Track& track, const Mark& mark, bool faulty) const {
  auto& marks = track.marks;
  if (track.whole.until != Time::max()) return;
  if (mark.kind == Activity::Kind::data && !marks.empty() &&
      mark.time - marks.back().until <= gap_in_data) {
    marks.back().until = mark.time;
    return;
  }
  if (faulty && marks.size() >= most_marks * 3 / 2) {
    track.whole.until = mark.time;
    return;
  }
  const auto room = std::clamp<std::size_t>(mark_budget / (channels_ + 1), 8, most_marks);
  if (!faulty && marks.size() >= room) {
    marks.erase(marks.begin(), marks.end() - static_cast<std::ptrdiff_t>(room / 2));
    track.whole.from = marks.front().time;
  }
  marks.push_back(mark);
}

}  // namespace msnip::cli
