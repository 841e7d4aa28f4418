#include "src/model/data_packet.hpp"

#include "src/wire/big_endian.hpp"
#include "src/wire/checksum.hpp"

namespace msnip {

Outgoing data_packet(const Address& source, const Address& group, std::uint32_t sequence) {
  constexpr std::uint16_t port = 50000;
  constexpr std::uint8_t hop_limit = 32;
  constexpr std::size_t size = 12;
  Outgoing datagram{{source, group, ip_protocol::udp, hop_limit}, std::vector<std::uint8_t>(size)};
  put_big_endian(datagram.payload, 0, 2, port);
  put_big_endian(datagram.payload, 2, 2, port);
  put_big_endian(datagram.payload, 4, 2, size);
  put_big_endian(datagram.payload, 8, 4, sequence);
  seal(datagram);
  return datagram;
}

void seal(Outgoing& datagram) {
  const bool udp = datagram.protocol == ip_protocol::udp;
  const std::size_t offset = udp ? 6 : 2;
  if (datagram.payload.size() < offset + 2) return;
  put_big_endian(datagram.payload, offset, 2, 0);
  const auto sum = static_cast<std::uint16_t>(
      ~ones_complement_sum(datagram.payload, pseudo_header_sum(datagram, datagram.payload.size())));
  put_big_endian(datagram.payload, offset, 2, udp && sum == 0 ? 0xffff : sum);
}

Outgoing padded(Outgoing datagram) {
  constexpr std::size_t least = 8;
  if (datagram.payload.size() >= least) return datagram;
  datagram.payload.resize(least);
  seal(datagram);
  return datagram;
}

Outgoing with_bad_checksum(Outgoing datagram) {
  // IGMP and ICMPv6 both keep it in the second 16 bits.
  datagram.payload.at(3) ^= 0x55U;
  return datagram;
}

Outgoing without_router_alert(Outgoing datagram) {
  datagram.router_alert = false;
  return datagram;
}

}  // namespace msnip
