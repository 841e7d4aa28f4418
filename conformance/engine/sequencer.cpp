#include "conformance/engine/sequencer.hpp"

#include <algorithm>

#include "src/model/router_solicitation.hpp"
#include "src/wire/big_endian.hpp"

namespace msnip::conformance {

void Sequencer::push(const Packet& packet, Protocol protocol) {
  if (size_ == ring_.size()) {
    std::vector<Item> larger(std::max<std::size_t>(16, 2 * size_));
    for (std::size_t i = 0; i < size_; ++i) larger[i] = std::move(at(i));
    ring_ = std::move(larger);
    first_ = 0;
  }
  Item& item = at(size_);
  item.packet = packet;
  item.protocol = protocol;
  const bool read_later = protocol != Protocol::other || is_router_solicitation(packet);
  const Bytes kept = read_later ? packet.payload : Bytes{};
  item.bytes.assign(kept.begin(), kept.end());
  item.packet.payload = item.bytes;

  for (std::size_t i = size_++; i > 0 && at(i - 1).packet.time > at(i).packet.time; --i) {
    std::swap(at(i - 1), at(i));
  }
}

bool CopyFilter::is_copy(const Packet& packet, Protocol protocol) {
  // Data is only counted, so its transport header, with the checksum, is enough to go by.
  constexpr std::size_t transport_header = 8;
  Bytes bytes = packet.payload;
  if (protocol == Protocol::other) bytes = bytes.first(std::min(bytes.size(), transport_header));

  std::uint64_t fingerprint = packet.source.hash() + 3 * packet.destination.hash();
  const auto mix = [&](std::uint64_t word) {
    fingerprint = (fingerprint ^ word) * 0xff51afd7ed558ccd;
    fingerprint ^= fingerprint >> 29U;
  };
  mix(std::uint64_t{packet.link} << 32U | packet.payload.size() << 9U |
      std::uint64_t{packet.hop_limit} << 1U | (packet.router_alert ? 1U : 0U));
  for (; bytes.size() >= 8; bytes = bytes.subspan(8)) mix(big_endian(bytes, 0, 8));
  mix(big_endian(bytes, 0, bytes.size()));

  Recent& recent = recent_[fingerprint % recent_.size()];
  if (recent.fingerprint == fingerprint &&
      abs(packet.time - recent.time) <= std::chrono::milliseconds(1)) {
    return true;
  }
  recent = {fingerprint, packet.time};
  return false;
}

}  // namespace msnip::conformance
