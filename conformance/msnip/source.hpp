#pragma once

// What the capture has shown so far of one source. Sources keeps it; rules read it.

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <vector>

#include "conformance/engine/world.hpp"
#include "conformance/timing/cadence.hpp"
#include "src/model/interest_record.hpp"

namespace msnip::conformance {

struct HeardHis : InterestRecord {
  FrameNumber frame = 0;
  std::optional<std::uint16_t> genid;
  Standing standing = Standing::dropped;
  bool readable = false;   ///< its holdtime is there, and can be trusted
  bool prompted = false;   ///< an unexpected Query may have drawn it
  bool may_start = false;  ///< it breaks the rhythm, as the HISs of a start-up do
};

/// The last few HISs of any standing. The newest is at index 0.
class HisHistory {
 public:
  static constexpr std::size_t capacity = 8;

  [[nodiscard]] std::size_t size() const { return std::min(count_, capacity); }
  [[nodiscard]] bool empty() const { return count_ == 0; }
  const HeardHis& operator[](std::size_t age) const { return ring_[(count_ - 1 - age) % capacity]; }
  void push(const HeardHis& his) { ring_[count_++ % capacity] = his; }

 private:
  std::size_t count_ = 0;
  std::array<HeardHis, capacity> ring_;
};

/// The last thing that a router told a source of a group. A TRANSMIT is a transmission record for
/// as long as it is `live`.
struct Statement {
  Address group;
  RecordType type = RecordType::hold;
  bool live = false;
  bool announced = false;  ///< it was first said as a change, not in answer to an HIS
  Node* router = nullptr;
  Time since;  ///< when it was first said
  Time said;
  Time ends;  ///< when the record runs out, or did
  FrameNumber frame = 0;
};

struct Source {
  Node& node;
  std::optional<HeardHis> last;   ///< the last HIS that was accepted
  Witness solicits;               ///< those HISs
  Time may_have_started = never;  ///< at the latest
  Time started = never;           ///< the last HIS that ended a silence of a whole holdtime
  Time tracked_since = never;     ///< the last HIS that came after its forerunner had run out
  Sight records;                  ///< `statements` holds all that the source was told
  Time expiry_check = Time::max();
  std::vector<Statement> statements;  ///< by group
  std::vector<Node*> reporters;       ///< the routers that were seen to send it Reports
  HisHistory history;
  Cadence cadence;

  [[nodiscard]] bool tracked(Time now) const { return last && last->tracking(now); }
  [[nodiscard]] std::span<const Statement> about(const Address& group) const {
    return std::ranges::equal_range(statements, group, {}, &Statement::group);
  }
  [[nodiscard]] const Statement* statement(const Node& router, const Address& group) const {
    const auto all = about(group);
    const auto found = std::ranges::find(all, &router, &Statement::router);
    return found == all.end() ? nullptr : &*found;
  }
  [[nodiscard]] bool transmits(const Address& group) const {
    return std::ranges::any_of(about(group), &Statement::live);
  }
};

}  // namespace msnip::conformance
