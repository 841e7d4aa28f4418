#pragma once

#include <deque>
#include <functional>
#include <map>

#include "conformance/engine/world.hpp"
#include "src/model/membership.hpp"

namespace msnip::conformance {

/// The receivers that IGMP, MLD and PIM show, on every link of the capture.
class ReceiverEvidence {
 public:
  struct Sighting {
    const Link* link = nullptr;
    Membership::Interest interest = Membership::Interest::none;
    Time since;
    FrameNumber frame = 0;
  };
  /// By the table that holds it: each link has one for listeners and one for PIM.
  using Sightings = std::map<std::size_t, Sighting>;
  /// Hears that a channel was joined on one more link, or was given up on the last.
  using Observer = std::function<void(const Channel&, const Sighting&)>;

  ReceiverEvidence(World& world, Observer joined, Observer gone);

  /// Only channels that have, or may still have, a receiver.
  [[nodiscard]] const std::map<Channel, Sightings>& channels() const { return channels_; }
  /// Whether a message that the capture cut short may have changed them.
  [[nodiscard]] bool uncertain() const { return world_.now() < uncertain_until_; }

 private:
  struct Table {
    std::size_t index = 0;
    const Link* link = nullptr;
    Membership membership;
    std::size_t size = 0;
    Time wake = Time::max();
    FrameNumber frame = 0;  // of its last news
  };

  void on_message(const EvidenceSeen& seen);

  Table& table_of(const Link& link, bool pim);
  void take_changes(Table& table);
  void update(const Table& table, const Channel& channel);

  World& world_;
  Observer joined_;
  Observer gone_;
  std::deque<Table> tables_;
  std::map<Channel, Sightings> channels_;
  Time uncertain_until_ = never;
};

}  // namespace msnip::conformance
