#include "dissector/session.hpp"

#include <algorithm>

#include "dissector/fields.hpp"
#include "replay/limits.hpp"

namespace msnip::dissector {

Session::Session(Preferences preferences)
    : preferences_(std::move(preferences)), joining_(&decoder_.join_links(preferences_.capture)) {
  if (preferences_.analyse) analysis_.emplace(preferences_.settings);
}

void Session::read(const packet_info* pinfo) {
  std::optional<FrameRecord> record = frame_record(pinfo);
  if (!record) return;
  const std::uint32_t number = pinfo->num;
  // Wireshark skips the number of an ignored frame, and reuses that of one filtered out.
  const std::uint32_t last = frames_.empty() ? 0 : frames_.back();
  frames_.resize(number, last);
  record->frame.number = frames_.back() = std::max(last + 1, number);

  dropped_ = add_counts(dropped_, record->dropped);
  if (past_limit_) return;
  try {
    decoder_.decode(decoder_.links().interface(interfaces_.of(pinfo)), record->frame);
  } catch (const CaptureLimit& limit) {
    past_limit_ = true;
    if (analysis_) analysis_->give_up(limit.what());
  }
}

bool Session::end_pass() {
  decoder_.finish();
  // A live capture starts with a pass over no frames.
  if (!analysis_ || frames_.empty()) return false;
  pass_ended_ = true;
  joining_->conclude();
  split_ = joining_->stranded() > 0;
  return analysis_->finish(add_counts(dropped_, decoder_.dropped()));
}

Tally Session::close() {
  return !pass_ended_ && end_pass() && analysis_ ? analysis_->late() : Tally{};
}

void Session::packet(const Packet& packet) {
  const Settings& settings = preferences_.settings;
  const Protocol protocol = classify(packet, settings.code_points);
  if (analysis_) analysis_->observe(packet, protocol);
  if (filter_name(protocol) == nullptr) return;

  Detection& detection =
      detections_.try_emplace({packet.link, packet.source.family()}, settings.revisions)
          .first->second;
  const Revisions likely = detection.revisions();
  detection.learn(packet,
                  decode(packet, {settings.code_points, settings.revisions, likely}).value());
  sightings_[packet.frame] = {protocol, likely, detection.revisions(),
                              analysis_ && !analysis_->stopped()};
}

FrameNumber Session::frame_of(std::uint32_t number) const {
  return number - 1 < frames_.size() ? frames_[number - 1] : 0;
}

std::optional<std::uint32_t> Session::number_of(FrameNumber frame) const {
  const auto found = std::ranges::lower_bound(frames_, frame);
  if (found == frames_.end() || *found != frame) return std::nullopt;
  return static_cast<std::uint32_t>(found - frames_.begin() + 1);
}

Sighting Session::sighting(std::uint32_t number) const {
  const auto found = sightings_.find(frame_of(number));
  return found != sightings_.end() ? found->second
                                   : Sighting{.detected = preferences_.settings.revisions};
}

const char* Session::why_unjudged(std::uint32_t number) const {
  if (!analysis_) return nullptr;
  if (!sighting(number).judged) {
    return "Not judged: the checker cannot read the layers under this message, or has reached a "
           "limit";
  }
  if (split_) {
    return "Not judged in full: one link seems to show as several, as behind a tap. If all are "
           "one, set the preference msnip.join";
  }
  return analysis_->partial() ? "Judged by its content alone, as stamps are out of order: reload, "
                                "or run tshark with -2"
                              : nullptr;
}

const FrameNotes* Session::notes(std::uint32_t number) const {
  return analysis_ ? analysis_->notes(frame_of(number)) : nullptr;
}

}  // namespace msnip::dissector
