#pragma once

#include <cstdint>
#include <vector>

#include "msnip/wire/codec.hpp"

namespace msnip::conformance {

/// The same datagram within this time is a copy, and was not sent again.
inline constexpr Duration copy_delay = std::chrono::milliseconds(1);

/// Holds packets back for a moment, to hand them on in stamp order.
class Sequencer {
 public:
  struct Item {
    Packet packet;  // of Protocol::other, only the start of the payload is kept
    Protocol protocol = Protocol::other;
    std::vector<std::uint8_t> bytes;
  };

  /// Returns false, and keeps nothing, for a copy such as a mirror port makes: the same datagram on
  /// the same link within 1 ms.
  bool push(const Packet& packet, Protocol protocol);

  [[nodiscard]] bool full() const { return size_ >= max_waiting; }

  /// Takes the oldest packet if it is no later than `until`, or if this is full(). It stays valid
  /// until the next push().
  const Item* pop(Time until) {
    if (size_ == 0 || (at(0).packet.time > until && !full())) return nullptr;
    --size_;
    return &ring_[first_++ & mask_];
  }

 private:
  static constexpr std::size_t max_waiting = 16384;
  static constexpr std::size_t copy_search = 64;  // packets

  bool repeats_recent(const Packet& packet, Bytes kept);
  [[gnu::cold]] void grow();
  [[gnu::cold]] void sort_last();
  Item& at(std::size_t index) { return ring_[(first_ + index) & mask_]; }

  // Its size is a power of two. Packets that were taken stay until they are overwritten.
  std::vector<Item> ring_ = std::vector<Item>(copy_search);
  std::size_t mask_ = copy_search - 1;  // its size less one
  std::size_t first_ = 0;
  std::size_t size_ = 0;
};

}  // namespace msnip::conformance
