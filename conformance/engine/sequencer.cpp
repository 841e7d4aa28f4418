#include "conformance/engine/sequencer.hpp"

#include <algorithm>

namespace msnip::conformance {

bool Sequencer::push(const Packet& packet, Protocol protocol) {
  // Data is only counted, so its transport header, with the checksum, is enough to tell copies by.
  constexpr std::size_t transport_header = 8;
  const Bytes kept = protocol == Protocol::other
                         ? packet.payload.first(std::min(packet.payload.size(), transport_header))
                         : packet.payload;
  if (repeats_recent(packet, kept)) return false;

  if (size_ > mask_) grow();
  const bool in_order = size_ == 0 || at(size_ - 1).packet.time <= packet.time;
  Item& item = at(size_++);
  item.packet = packet;
  item.protocol = protocol;
  if (item.bytes.size() < kept.size()) item.bytes.resize(kept.size());
  std::copy_n(kept.begin(), kept.size(), item.bytes.begin());
  item.packet.payload = Bytes(item.bytes).first(kept.size());
  if (!in_order) sort_last();
  return true;
}

void Sequencer::grow() {
  std::vector<Item> larger(2 * size_);
  for (std::size_t i = 0; i < size_; ++i) larger[i] = std::move(at(i));
  ring_ = std::move(larger);
  mask_ = ring_.size() - 1;
  first_ = 0;
}

void Sequencer::sort_last() {
  for (std::size_t i = size_ - 1; i > 0 && at(i - 1).packet.time > at(i).packet.time; --i) {
    std::swap(at(i - 1), at(i));
  }
}

inline bool Sequencer::repeats_recent(const Packet& packet, Bytes kept) {
  for (std::size_t back = 1; back <= copy_search; ++back) {
    const Packet& earlier = at(size_ - back).packet;
    if (earlier.time < packet.time - copy_delay) return false;
    if (earlier.time <= packet.time + copy_delay && earlier.link == packet.link &&
        earlier.identification == packet.identification &&
        static_cast<const Envelope&>(earlier) == packet &&
        std::ranges::equal(earlier.payload, kept)) {
      return true;
    }
  }
  return false;
}

}  // namespace msnip::conformance
