#pragma once

// Remembers enough of each channel to draw it, in bounded memory. A sound channel keeps its latest
// events, and a faulty one those around its first breach.

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "msnip/conformance/checker.hpp"

namespace msnip::cli {

struct TimeSpan {
  Time from = Time::max();
  Time until = Time::min();

  [[nodiscard]] bool contains(Time time) const { return from <= time && time <= until; }
};

/// An Activity, or a run of data packets.
struct Mark {
  Time time;
  Time until;
  FrameNumber frame;
  Activity::Kind kind;
  SourceState state;
};

struct Track {
  std::vector<Mark> marks;
  TimeSpan whole{Time::min(), Time::max()};  ///< no mark inside this is missing
};

struct TimelineChannel {
  Track solicitations;
  Track reports;  ///< and expiries
  Track receivers;
  Track data;
  bool faulty = false;
};

struct TimelineSource {
  std::size_t capture = 0;
  bool speaks_msnip = false;
  /// By group. The one without a group holds only the HISs.
  std::map<std::optional<Address>, TimelineChannel> channels;
};

struct Breach {
  Time time;
  FrameNumber frame;
  std::size_t capture;
  LinkId link;
  Address source;  ///< the subject, if the breach names no source
  std::optional<Address> group;
};

class Timeline final : public Listener {
 public:
  static constexpr std::size_t max_channels = 30'000;
  /// A breach without a group is shown on this many channels of its source.
  static constexpr std::size_t channels_per_breach = 4;

  using Sources = std::map<std::pair<Address, LinkId>, TimelineSource>;

  void breach(const Finding& finding) override;
  void activity(const Activity& activity) override;
  /// Says that the capture ran at this time.
  void cover(Time time);
  /// Call it after the Checker's.
  void next_capture();

  [[nodiscard]] const Sources& sources() const { return sources_; }
  /// The first few breaches behind a finding of the Result.
  [[nodiscard]] std::span<const Breach> breaches(const Finding& finding) const;
  [[nodiscard]] TimeSpan span(std::size_t capture) const { return captures_.at(capture); }
  /// Whether there were channels past max_channels.
  [[nodiscard]] bool overflowed() const { return overflowed_; }

 private:
  TimelineSource* source_for(const Address& address, LinkId link, bool faulty);
  TimelineChannel* channel_for(TimelineSource& source, const Address& address, const Address& group,
                               bool faulty);
  bool has_room(bool faulty);
  void add(Track& track, const Mark& mark, bool faulty) const;
  void add_receiver(const Activity& activity, const Mark& mark);

  Sources sources_;
  std::map<std::pair<Address, Address>, Track> receivers_;
  std::map<std::pair<const Rule*, Address>, std::vector<Breach>> breaches_;
  std::map<const Rule*, std::size_t> subjects_;
  std::vector<TimeSpan> captures_{1};
  std::size_t channels_ = 0;
  bool overflowed_ = false;
};

}  // namespace msnip::cli
