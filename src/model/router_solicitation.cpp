#include "src/model/router_solicitation.hpp"

#include "msnip/wire/codec.hpp"
#include "src/model/data_packet.hpp"
#include "src/wire/checksum.hpp"
#include "src/wire/groups.hpp"

namespace msnip {
namespace {

constexpr std::uint8_t router_solicitation_type = 133;
constexpr std::size_t router_solicitation_size = 8;

std::uint16_t icmpv6_sum(const Datagram& datagram) {
  return ones_complement_sum(datagram.payload,
                             pseudo_header_sum(datagram, datagram.payload.size()));
}

}  // namespace

Outgoing router_solicitation(const Address& source) {
  Outgoing datagram{envelope(NdAdvertisement{}, source),
                    std::vector<std::uint8_t>(router_solicitation_size)};
  datagram.destination = groups::all_routers(Family::ipv6);
  datagram.payload[0] = router_solicitation_type;
  seal(datagram);
  return datagram;
}

// RFC 4861, 6.1.1.
bool is_router_solicitation(const Datagram& datagram) {
  return datagram.protocol == ip_protocol::icmpv6 &&
         datagram.payload.size() >= router_solicitation_size &&
         datagram.payload[0] == router_solicitation_type && datagram.payload[1] == 0 &&
         datagram.hop_limit == 255 && icmpv6_sum(datagram) == 0xffff;
}

}  // namespace msnip
