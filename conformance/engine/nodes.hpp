#pragma once

// What the capture has shown so far of each link and node. World keeps it; rules read it.

#include <tsl/robin_map.h>

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "conformance/engine/cadence.hpp"
#include "conformance/engine/never.hpp"
#include "conformance/engine/restart_signs.hpp"
#include "msnip/wire/detection.hpp"
#include "src/model/interest_record.hpp"
#include "src/model/offer.hpp"
#include "src/model/querier_election.hpp"
#include "src/model/transmission_records.hpp"

namespace msnip::conformance {

struct Node;

/// What a correct receiver does with a message.
enum class Standing : std::uint8_t {
  accepted,
  doubtful,  ///< it may act on it or not, or the capture does not show all of it
  dropped,
};

struct HeardHis {
  InterestRecord interest;
  FrameNumber frame = 0;
  Standing standing = Standing::dropped;
  bool has_holdtime = false;
  std::optional<std::uint16_t> genid;
};

struct Host {
  /// The last few HISs of any standing. The newest is at index 0.
  class History {
   public:
    [[nodiscard]] std::size_t size() const { return std::min(count_, ring_.size()); }
    [[nodiscard]] bool empty() const { return count_ == 0; }
    const HeardHis& operator[](std::size_t age) const {
      return ring_[(count_ - 1 - age) % ring_.size()];
    }
    void push(const HeardHis& his) { ring_[count_++ % ring_.size()] = his; }

   private:
    std::size_t count_ = 0;
    std::array<HeardHis, 8> ring_;
  };

  std::optional<HeardHis> last;  ///< the last HIS that was accepted
  Time tracked_since = never;    ///< since when those HISs have kept a router Tracking
  Time maybe_started = never;    ///< the last HIS that could have been part of a start-up
  Time blind_until = never;      ///< until when `records` may lack what a doubtful Report left
  Time expiry_check = Time::max();
  TransmissionRecords records;
  std::vector<Node*> reporters;  ///< the routers that were seen to send it Reports
  History history;
  Cadence cadence;

  [[nodiscard]] bool tracked(Time now) const { return last && last->interest.tracking(now); }
  /// Whether its next HIS is not overdue.
  [[nodiscard]] bool soliciting(Time now, const Tolerance& tolerance) const {
    if (!last) return false;
    const Duration interval =
        interval_for(cadence.robustness().value_or(Timers{}.robustness), last->interest.holdtime);
    return now - last->interest.heard <= interval + tolerance.of(interval);
  }
};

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

/// How long a router has to be watched before it is known not to advertise.
constexpr Duration advertising_span(Family family) {
  return family == Family::ipv4 ? 2 * (mrd::max_interval + mrd::jitter(mrd::max_interval))
                                : nd::max_interval;
}

struct Router {
  /// Something to do once the router proves to have been up. See World::if_alive().
  struct Proviso {
    Time since;
    Time deadline;
    std::function<void()> action;
  };

  StandingOffer advertised;  ///< by router discovery in IPv4, by Neighbor Discovery in IPv6
  StandingOffer mapped;
  GroupRange ever_offered;
  std::optional<Duration> mrd_interval;
  Time last_report = never;
  Time last_query = never;
  Time restarted = never;  ///< the last sign that it lost its state
  bool multicast = false;  ///< it sent something that only a multicast router would
  RestartSigns signs;
  Cadence map_cadence;
  std::vector<Proviso> provisos;
  bool review_due = false;

  /// The offer that tells its range. Range Maps outrank the options of idmr-01.
  [[nodiscard]] const StandingOffer& offer(Time now) const {
    return mapped.live(now) || !advertised.heard() ? mapped : advertised;
  }
  [[nodiscard]] bool reports() const { return last_report != never; }
};

/// One IP family on one link.
struct Link {
  LinkId id = 0;
  Family family = Family::ipv4;
  std::size_t index = 0;  ///< among all links of both families
  Time since;             ///< its first packet
  Detection detection;
  bool has_msnip = false;
  bool has_proxy = false;  ///< a proxy that the user named is a router here
  QuerierElection election;
  Address last_querier;
  Time last_query = never;
  Time unexpected_query = never;
  Time solicited = never;
  Time offer_changed = never;
  tsl::robin_map<Address, Node*> nodes;
  Node* last_host = nullptr;  ///< World::node_at() tries these two before the map
  Node* last_router = nullptr;
  std::vector<Node*> routers;

  [[nodiscard]] Revisions revisions() const { return detection.revisions() & revisions::msnip; }
};

/// One address on one link.
struct Node {
  Address address;
  Link& link;
  std::size_t index = 0;
  Time first_heard = never;
  Time last_heard = never;
  std::uint64_t station = 0;
  Revisions layout;                ///< of its last MSNIP message
  Node* namesake = nullptr;        ///< the next of a ring: this address on other links
  Node* successor = nullptr;       ///< the host that was last looked up after this one
  std::unique_ptr<Router> router;  ///< set once it acts as one
  Host host;
};

/// The last sign that a router may have dropped what it had announced, without a word.
inline Time upheaval(const Node& router) {
  return std::max(router.router->restarted, router.link.offer_changed);
}

/// Calls `visit` on the same address on a few other links. Many namesakes are no relation.
void for_namesakes(const Node& node, const auto& visit) {
  Node* other = node.namesake;
  for (int left = 16; other != nullptr && other != &node && left > 0; --left) {
    visit(*other);
    other = other->namesake;
  }
}

}  // namespace msnip::conformance
