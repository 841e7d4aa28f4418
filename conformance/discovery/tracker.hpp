#pragma once

#include <optional>

#include "conformance/engine/world.hpp"
#include "src/model/offer.hpp"
#include "src/model/protocol_constants.hpp"

namespace msnip::conformance {

/// A router's latest Offer of one kind.
struct StandingOffer {
  Offer offer;
  Time first = never;
  Time since = never;  ///< since when it has offered the same
  Time last = never;
  FrameNumber frame = 0;
  Duration longest_gap{};
  unsigned repeats = 0;  ///< messages since `since`

  [[nodiscard]] bool heard() const { return first != never; }
  [[nodiscard]] bool live(Time now) const { return now < last + offer.lifetime; }
};

/// What one address has advertised.
struct Advertised {
  StandingOffer options;  ///< by router discovery in IPv4, by Neighbor Discovery in IPv6
  StandingOffer map;
  GroupRange ever_offered;
  Witness ranges;                        ///< its messages that name a range
  std::optional<Duration> mrd_interval;  ///< until it terminates
  Time last_advertisement = never;
  bool regular = false;  ///< its last two Advertisements were an interval apart

  /// The offer that tells its range. A Range Map outranks the options of idmr-01, until they
  /// change.
  [[nodiscard]] const StandingOffer& offer(Time now) const {
    const bool outdated = options.offer.range && options.since > std::max(map.last, options.first);
    return (map.live(now) && !outdated) || !options.heard() ? map : options;
  }
  [[nodiscard]] bool heard() const { return map.heard() || options.heard(); }
};

struct OfferSeen : Seen {
  const Offer& offer;
  const StandingOffer& before;
  bool changed;  ///< it differs from one that was heard before
};

/// How long a router has to be watched before it is known not to advertise.
constexpr Duration advertising_span(Family family) {
  return family == Family::ipv4 ? 2 * (mrd::max_interval + mrd::jitter(mrd::max_interval))
                                : nd::max_interval;
}

/// Follows what routers offer: by router discovery, by Neighbor Discovery and by Range Maps.
class Discovery : Part {
 public:
  struct OnLink {
    Time solicited = never;
    bool has_msnip = false;
  };

  explicit Discovery(World& capture);

  // Rules hear of these before they are taken in. What has to be dropped is left out.
  Signal<const Seen> message;
  Signal<const OfferSeen> offer;

  OnLink& operator[](const Link& link) { return links_[link]; }
  /// If the address has offered nothing, this is what another of its device has.
  Advertised& operator[](const Node& router);
  Advertised& own(const Node& router) { return routers_[router]; }

  /// The range that the user gave for this family, or IPv6's fixed one.
  [[nodiscard]] const GroupRange* fixed_range(Family family) const;
  /// Whether the link's routers manage a group; nothing if that is unknown or they disagree.
  [[nodiscard]] std::optional<bool> manages(const Link& link, const Address& group);
  /// Whether it routes multicast or offers MSNIP, as a plain IPv6 router does not.
  [[nodiscard]] bool matters(const Node& router) {
    return router.routes_multicast() || own(router).options.offer.msnip;
  }
  [[nodiscard]] bool is_proxy(const Node& node) const;
  [[nodiscard]] bool has_proxy(const Link& link) const;
  /// A new range is in force before the message that tells of it, so this waits for one.
  [[nodiscard]] Need alive(const Node& router);

 private:
  void on_message(const Seen& seen);
  void on_advertisement(const Seen& seen, const Advertisement& advertisement);
  void on_offer(const Seen& seen, Offer next);
  void on_census(Census& census);

  Per<Link, OnLink> links_;
  Per<Node, Advertised> routers_;
};

}  // namespace msnip::conformance
