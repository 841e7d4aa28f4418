#pragma once

#include <optional>
#include <set>
#include <span>
#include <vector>

#include "msnip/model/router.hpp"
#include "src/model/deadlines.hpp"
#include "src/model/endpoint.hpp"
#include "src/model/interest_record.hpp"
#include "src/model/membership.hpp"

namespace msnip {

/// The router's table for the sources on one interface, and their Reports (magma-06, 5.2 and 7).
class Tracker {
 public:
  Tracker(const Endpoint& endpoint, const RouterConfig& config);

  /// Receive HIS: sets the timer. Returns whether the source is new, or has a new GenID.
  bool track(Time now, const Address& source, const His& his);
  /// Receive HIS: sends all existing TRANSMITs. `groups` are those with receivers.
  void answer(Context& context, const Address& source, std::span<const Address> groups);
  /// Receivers have come, or the last has left. It is no news if the source knows already.
  void update(Time now, const Channel& channel, bool has_receivers);
  /// Says no more of the groups outside `range`. A HOLD could stop a source that ought to flood.
  void restrict_to(const GroupRange& range);
  void advance(Context& context);

  [[nodiscard]] std::optional<Time> next_deadline() const {
    return earliest({sources_.next_deadline(), repeats_.next_deadline()});
  }
  [[nodiscard]] bool tracks(const Address& source) const {
    return sources_.find(source) != nullptr;
  }
  [[nodiscard]] std::vector<Address> sources() const;
  [[nodiscard]] std::size_t size() const { return sources_.size(); }

 private:
  struct Source {
    InterestRecord interest;
    std::optional<std::uint16_t> genid;
  };
  struct Repeat {
    RecordType type;
    unsigned left;
  };

  /// Returns whether the channel was not in TRANSMIT before, and there was room for it.
  bool admit(const Channel& channel);
  void forget(const Address& source);
  void send(Context& context, const Address& source, std::span<const Record> records) const;

  Endpoint endpoint_;
  const RouterConfig* config_;
  TimedMap<Address, Source> sources_;
  std::set<Channel> transmitting_;
  TimedMap<Channel, Repeat> repeats_;
};

}  // namespace msnip
