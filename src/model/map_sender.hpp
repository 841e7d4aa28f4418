#pragma once

#include <optional>

#include "msnip/model/group_range.hpp"
#include "msnip/model/timers.hpp"
#include "src/model/deadlines.hpp"
#include "src/model/endpoint.hpp"

namespace msnip {

/// Sends a querier's Range Maps on one interface (idmr-01, 4.2.1).
class MapSender {
 public:
  MapSender(const Endpoint& endpoint, const Timers& timers)
      : endpoint_(endpoint), timers_(timers) {}

  /// Adds a set of maps, and leaves the period as it is.
  void trigger(Time now);
  void advance(Context& context, bool querier, const GroupRange& range);
  [[nodiscard]] std::optional<Time> next_deadline() const {
    return earliest({periodic_, triggered_});
  }

 private:
  Endpoint endpoint_;
  Timers timers_;
  std::optional<Time> periodic_;
  std::optional<Time> triggered_;
  unsigned triggered_left_ = 0;
};

}  // namespace msnip
