#include "cli/report/timeline.hpp"

#include <algorithm>
#include <set>

namespace msnip::cli {
namespace {

constexpr std::size_t mark_budget = 200'000;
constexpr std::size_t breaches_per_subject = 64;
constexpr std::size_t most_stamps = 250'000;
constexpr std::size_t subjects_per_rule = 256;
constexpr Duration gap_in_data = std::chrono::milliseconds(1500);

}  // namespace

void Timeline::cover(Time time) {
  auto& span = captures_.back();
  span = {std::min(span.from, time), std::max(span.until, time)};
}

void Timeline::packet(const Packet& packet, const Settings& settings) {
  if (!packet.timed) return;
  cover(packet.time);
  if (classify(packet, settings.code_points) == Protocol::other) return;
  if (stamps_.size() == most_stamps) stamps_.pop_front();
  stamps_.push_back({packet.frame, packet.time});
  routers_.hear(packet, settings, captures_.size() - 1);
}

void Timeline::next_capture() {
  captures_.emplace_back();
  receivers_.clear();
}

void Timeline::activity(const Activity& activity) {
  using enum Activity::Kind;
  if (activity.kind == answer) return;
  cover(activity.time);
  const Mark mark{activity.time, activity.time,  activity.frame,
                  activity.kind, activity.state, activity.router};
  if (activity.kind == receiver_joined || activity.kind == receiver_left) {
    return add_receiver(activity, mark);
  }
  auto* const source = source_for(activity.source, activity.link, false);
  if (source == nullptr) return;
  source->speaks_msnip |= activity.kind != data;
  if (activity.kind == his) {
    for (auto& [group, channel] : source->channels) {
      add(channel.solicitations, mark, channel.faulty);
    }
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

bool Timeline::remember(const Finding& finding, bool excused) {
  const Key key{finding.rule, finding.link, finding.subject, excused};
  if (!breaches_.contains(key) && subjects_[{finding.rule, excused}]++ >= subjects_per_rule) {
    return false;
  }
  auto& kept = breaches_[key];
  if (kept.size() == breaches_per_subject || finding.frames.empty()) return false;
  cover(finding.time);
  const auto frame = finding.frames.front();
  const auto stamp = std::ranges::lower_bound(stamps_, frame, {}, &Stamp::frame);
  const auto time = stamp != stamps_.end() && stamp->frame == frame ? stamp->time : finding.time;
  kept.try_emplace(frame, Breach{time, finding.time, frame, captures_.size() - 1, finding.link,
                                 finding.source.value_or(finding.subject), finding.group});
  return true;
}

void Timeline::excused(const Excuse& excuse) { remember(excuse, true); }

void Timeline::breach(const Finding& finding) {
  // A note must not keep the window from a later fault.
  if (!remember(finding, false) || finding.severity == Severity::note) return;
  routers_.accuse(finding.subject, captures_.size() - 1);
  const auto address = finding.source.value_or(finding.subject);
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

std::vector<Breach> Timeline::breaches(const Finding& finding) const {
  std::vector<Breach> listed;
  for (const auto frame : std::set(finding.frames.begin(), finding.frames.end())) {
    // What was heard as a breach can be excused in the end, and the other way round.
    for (const bool excused : {false, true}) {
      const auto kept = breaches_.find({finding.rule, finding.link, finding.subject, excused});
      if (kept == breaches_.end() || !kept->second.contains(frame)) continue;
      listed.push_back(kept->second.at(frame));
      break;
    }
  }
  std::ranges::stable_sort(listed, {}, &Breach::time);
  return listed;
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

void Timeline::add(Track<Mark>& track, const Mark& mark, bool faulty) const {
  auto& marks = track.marks;
  if (mark.kind == Activity::Kind::data && !track.closed() && !marks.empty() &&
      mark.time - marks.back().until <= gap_in_data) {
    marks.back().until = mark.time;
    return;
  }
  track.add(mark, faulty,
            std::clamp<std::size_t>(mark_budget / (channels_ + 1), 8, Track<Mark>::most_marks));
}

}  // namespace msnip::cli
