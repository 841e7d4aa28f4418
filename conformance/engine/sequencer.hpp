#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "msnip/wire/codec.hpp"

namespace msnip::conformance {

/// Holds packets back for a moment, to hand them on in stamp order.
class Sequencer {
 public:
  struct Item {
    Packet packet;  // without its payload, if that is of Protocol::other
    Protocol protocol = Protocol::other;
    std::vector<std::uint8_t> bytes;
  };

  void push(const Packet& packet, Protocol protocol);

  /// Takes the oldest packet if it is no later than `until`, or if too many wait. It stays valid
  /// until the next push().
  const Item* pop(Time until) {
    if (size_ == 0 || (at(0).packet.time > until && size_ < max_waiting)) return nullptr;
    --size_;
    return &ring_[first_++ & (ring_.size() - 1)];
  }

 private:
  static constexpr std::size_t max_waiting = 16384;

  Item& at(std::size_t index) { return ring_[(first_ + index) & (ring_.size() - 1)]; }

  std::vector<Item> ring_;  // its size is a power of two
  std::size_t first_ = 0;
  std::size_t size_ = 0;
};

/// Recognises the copies that a mirror port makes: the same datagram on a link within 1 ms.
class CopyFilter {
 public:
  bool is_copy(const Packet& packet, Protocol protocol);

 private:
  struct Recent {
    std::uint64_t fingerprint = 0;
    Time time;
  };

  std::array<Recent, 2048> recent_{};
};

}  // namespace msnip::conformance
