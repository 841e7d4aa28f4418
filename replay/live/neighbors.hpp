#pragma once

#include <deque>
#include <map>

#include "replay/frames.hpp"

namespace msnip::live {

/// The link-layer addresses that peers' frames came from.
class Neighbors {
 public:
  /// Past this many, the one that was learnt first is forgotten.
  static constexpr std::size_t limit = 16384;

  void learn(const Address& address, Mac station) {
    if (!stations_.insert_or_assign(address, station).second) return;
    order_.push_back(address);
    if (order_.size() <= limit) return;
    stations_.erase(order_.front());
    order_.pop_front();
  }

  [[nodiscard]] std::optional<Mac> find(const Address& address) const {
    const auto found = stations_.find(address);
    return found == stations_.end() ? std::nullopt : std::optional(found->second);
  }

 private:
  std::map<Address, Mac> stations_;
  std::deque<Address> order_;
};

}  // namespace msnip::live
