#pragma once

#include <map>
#include <vector>

#include "conformance/engine/world.hpp"
#include "src/model/audience.hpp"

namespace msnip::conformance {

/// The receivers that IGMP, MLD and PIM show, on every link of the capture.
class Receivers : Part {
 public:
  struct Change {
    Channel channel;
    const Link& link;
    FrameNumber frame;  ///< of the last join or leave
  };
  struct Receiver : Audience::Receiver {
    const Link* link = nullptr;
  };

  explicit Receivers(World& capture);

  Signal<const Change> joined;  ///< a link has a sure receiver of the channel, and had none
  Signal<const Change> left;    ///< no router on any link may still hold the channel

  /// The sure receivers, of all links.
  [[nodiscard]] std::vector<Receiver> of(const Channel& channel) const;
  [[nodiscard]] bool may_be_wanted(const Channel& channel) const;
  /// The groups in which the source may have receivers that name it.
  [[nodiscard]] std::vector<Address> groups_of(const Address& source) const;
  [[nodiscard]] bool names(const Address& source) const {
    const auto first = channels_.lower_bound({source});
    return first != channels_.end() && first->first.source == source;
  }
  /// When every receiver of the family must have shown itself.
  [[nodiscard]] Time complete_after(Family family) const;

 private:
  struct OnLink {
    const Link& link;
    Audience audience;
    Footprint footprint;
    Time wake = Time::max();
  };
  struct Interest {
    const OnLink* where = nullptr;
    bool sure = false;
    FrameNumber frame = 0;
  };

  void on_message(const Seen& seen);
  void take_changes(OnLink& state, FrameNumber frame);
  void update(const OnLink& state, const Channel& channel, FrameNumber frame);

  Per<Link, OnLink> links_;
  std::map<Channel, std::map<std::size_t, Interest>> channels_;  // and by the link's index
};

}  // namespace msnip::conformance
