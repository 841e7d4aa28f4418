#pragma once

#include <optional>

#include "src/model/dwr/timers.hpp"

namespace msnip::dwr {

/// A border router's place in the election. The lower is the better (dwr-05, 6.1).
struct Rank {
  std::uint8_t priority = default_priority;
  Address address;

  auto operator<=>(const Rank&) const = default;
};

/// Before dwr-02 there is no priority, and the address alone decides.
constexpr Rank rank_of(const Address& sender, DwrFormat format, std::uint8_t priority) {
  return {format == DwrFormat::udp ? priority : default_priority, sender};
}

/// The best router that has lately been heard to query, and its timers.
class Election {
 public:
  explicit Election(const Timers& assumed) : timers_(assumed) {}

  void hear(Time now, const Rank& sender, const Timers& stated) {
    if (now < expires_ && querier_ < sender && querier_.address != sender.address) return;
    querier_ = sender;
    timers_ = stated;
    expires_ = now + stated.other_querier();
  }

  [[nodiscard]] std::optional<Rank> querier(Time now) const {
    return now < expires_ ? std::optional(querier_) : std::nullopt;
  }
  [[nodiscard]] Time expires() const { return expires_; }
  [[nodiscard]] const Timers& timers() const { return timers_; }

 private:
  Rank querier_;
  Time expires_ = Time::min();
  Timers timers_;
};

}  // namespace msnip::dwr
