#pragma once

// What routers say to all, as far as the HTML report draws it: their ranges, and DWR.

#include <map>
#include <string>

#include "cli/report/track.hpp"
#include "msnip/conformance/settings.hpp"

namespace msnip::cli {

/// A range that a router names for the first time, or in place of another.
struct RangeMark {
  Time time;
  FrameNumber frame;
  GroupRange range;
};

struct DwrMark {
  Time time;
  FrameNumber frame;
  DwrType type;
  std::string summary;
};

class RouterLog {
 public:
  /// Routers past this many, over all links and domains, are not drawn.
  static constexpr std::size_t max_routers = 512;

  using Ranges = std::map<Address, Track<RangeMark>>;
  struct Domain {
    std::map<Address, Track<DwrMark>> routers;
    bool faulty = false;
  };

  void hear(const Packet& packet, const Settings& settings, std::size_t capture);
  /// Keeps what happens around now, if the subject is a DWR router.
  void accuse(const Address& subject, std::size_t capture);

  /// Of IPv4, by router. The range of IPv6 is fixed.
  [[nodiscard]] const std::map<LinkId, Ranges>& ranges() const { return ranges_; }
  /// By capture.
  [[nodiscard]] const std::map<std::size_t, Domain>& domains() const { return domains_; }

 private:
  /// Null if the router is new and there is no room.
  template <class M>
  Track<M>* track_of(std::map<Address, Track<M>>& routers, const Address& router);

  std::map<LinkId, Ranges> ranges_;
  std::map<std::size_t, Domain> domains_;
  std::size_t routers_ = 0;
};

}  // namespace msnip::cli
