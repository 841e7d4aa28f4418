#include "src/wire/checksum.hpp"

#include "src/wire/big_endian.hpp"

namespace msnip {

std::uint16_t ones_complement_sum(Bytes bytes, std::uint32_t start) {
  std::uint64_t sum = start;
  std::size_t at = 0;
  for (; at + 8 <= bytes.size(); at += 8) {
    sum += big_endian(bytes, at, 4) + big_endian(bytes, at + 4, 4);
  }
  for (; at + 2 <= bytes.size(); at += 2) sum += big_endian(bytes, at, 2);
  if (at < bytes.size()) sum += std::uint64_t{bytes[at]} << 8U;
  // Folding the carries back in is arithmetic modulo 0xffff, in which only nothing sums to zero.
  return sum == 0 ? 0 : static_cast<std::uint16_t>((sum - 1) % 0xffff + 1);
}

std::uint16_t pseudo_header_sum(const Envelope& envelope, std::size_t size) {
  if (envelope.source.family() == Family::ipv4 && envelope.protocol != ip_protocol::udp) return 0;
  const auto start = static_cast<std::uint32_t>(size) + envelope.protocol;
  return ones_complement_sum(envelope.destination.bytes(),
                             ones_complement_sum(envelope.source.bytes(), start));
}

}  // namespace msnip
