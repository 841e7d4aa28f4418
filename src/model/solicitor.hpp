#pragma once

#include <optional>

#include "msnip/model/host.hpp"
#include "src/model/deadlines.hpp"
#include "src/model/endpoint.hpp"

namespace msnip {

/// Sends the HISs of one source address (magma-06, 5.1).
class Solicitor {
 public:
  Solicitor(const Endpoint& endpoint, const HostConfig& config)
      : endpoint_(endpoint), timers_(config.timers), pad_(config.pad_his) {}

  /// Begins with the start-up HISs, unless it is running already.
  void start(Time now);
  void stop() { next_ = extra_ = std::nullopt; }
  /// Adds one HIS soon, and leaves the period as it is (magma-06, 10.3).
  void add_one(Context& context);
  void advance(Context& context);
  [[nodiscard]] std::optional<Time> next_deadline() const { return earliest({next_, extra_}); }

 private:
  void send(Context& context);

  Endpoint endpoint_;
  Timers timers_;
  bool pad_;
  std::optional<Time> next_;
  std::optional<Time> extra_;
  unsigned startup_left_ = 0;
  std::optional<std::uint16_t> genid_;
};

}  // namespace msnip
