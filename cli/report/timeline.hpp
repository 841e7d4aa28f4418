#pragma once

// Remembers enough of each channel to draw it, in bounded memory. A sound channel keeps its latest
// events, and a faulty one those around its first breach.

#include <deque>
#include <map>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "cli/report/router_log.hpp"
#include "cli/report/track.hpp"
#include "msnip/conformance/checker.hpp"

namespace msnip::cli {

/// An Activity, or a run of data packets.
struct Mark {
  Time time;
  Time until;
  FrameNumber frame;
  Activity::Kind kind;
  SourceState state;
  Address router;
};

struct TimelineChannel {
  Track<Mark> solicitations;
  Track<Mark> reports;  ///< and expiries
  Track<Mark> receivers;
  Track<Mark> data;
  bool faulty = false;
};

struct TimelineSource {
  std::size_t capture = 0;
  bool speaks_msnip = false;
  /// By group. The one without a group holds only the HISs.
  std::map<std::optional<Address>, TimelineChannel> channels;
};

struct Breach {
  Time time;  ///< of its frame
  Time due;   ///< later, if the breach is something that failed to happen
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
  void excused(const Excuse& excuse) override;
  /// Takes every packet, before the Checker does.
  void packet(const Packet& packet, const Settings& settings);
  /// Call it after the Checker's.
  void next_capture();

  [[nodiscard]] const Sources& sources() const { return sources_; }
  [[nodiscard]] const RouterLog& routers() const { return routers_; }
  /// One for each frame that a finding or an excuse of the Result lists, in order of time.
  [[nodiscard]] std::vector<Breach> breaches(const Finding& finding) const;
  [[nodiscard]] TimeSpan span(std::size_t capture) const { return captures_.at(capture); }
  /// Whether there were channels past max_channels.
  [[nodiscard]] bool overflowed() const { return overflowed_; }

 private:
  struct Stamp {
    FrameNumber frame;
    Time time;
  };

  /// A rule, link and subject, and whether it was excused.
  using Key = std::tuple<const Rule*, LinkId, Address, bool>;

  void cover(Time time);
  /// Says whether it was among the first few of its finding, which are all that is kept.
  bool remember(const Finding& finding, bool excused);
  TimelineSource* source_for(const Address& address, LinkId link, bool faulty);
  TimelineChannel* channel_for(TimelineSource& source, const Address& address, const Address& group,
                               bool faulty);
  bool has_room(bool faulty);
  void add(Track<Mark>& track, const Mark& mark, bool faulty) const;
  void add_receiver(const Activity& activity, const Mark& mark);

  Sources sources_;
  std::map<std::pair<Address, Address>, Track<Mark>> receivers_;
  RouterLog routers_;
  std::deque<Stamp> stamps_;  ///< of the latest signalling
  std::map<Key, std::map<FrameNumber, Breach>> breaches_;
  std::map<std::pair<const Rule*, bool>, std::size_t> subjects_;
  std::vector<TimeSpan> captures_{1};
  std::size_t channels_ = 0;
  bool overflowed_ = false;
};

}  // namespace msnip::cli
