#include "replay/frames.hpp"

#include <fmt/format.h>
#include <netinet/in.h>
#include <tins/dot1q.h>
#include <tins/ethernetII.h>
#include <tins/ip.h>
#include <tins/ipv6.h>
#include <tins/rawpdu.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "src/wire/big_endian.hpp"

namespace msnip {
namespace {

/// The part of a datagram that one frame carries.
struct Slice {
  std::uint8_t protocol;
  Bytes bytes;
  std::size_t offset = 0;
  bool more = false;
};

template <std::size_t Size>
std::array<std::uint8_t, Size> network_bytes(std::uint64_t value) {
  std::array<std::uint8_t, Size> bytes{};
  for (std::size_t i = Size; i-- > 0; value >>= 8U) bytes[i] = static_cast<std::uint8_t>(value);
  return bytes;
}

Tins::IP ipv4_headers(const Envelope& envelope, const Slice& slice, std::uint16_t identification) {
  Tins::IP ip(envelope.destination.to_string(), envelope.source.to_string());
  ip.id(identification);
  ip.tos(envelope.traffic_class);
  ip.ttl(envelope.hop_limit);
  ip.protocol(slice.protocol);
  ip.fragment_offset(static_cast<std::uint16_t>(slice.offset / 8));
  if (slice.more) ip.flags(Tins::IP::MORE_FRAGMENTS);
  if (envelope.router_alert) {
    const std::array<std::uint8_t, 2> examine{};
    ip.add_option({{Tins::IP::RTRALT, Tins::IP::CONTROL, 1}, examine.begin(), examine.end()});
  }
  return ip;
}

Tins::IPv6 ipv6_headers(const Envelope& envelope, const Slice& slice,
                        std::uint16_t identification) {
  Tins::IPv6 ip(envelope.destination.bytes().data(), envelope.source.bytes().data());
  ip.traffic_class(envelope.traffic_class);
  ip.hop_limit(envelope.hop_limit);
  ip.next_header(slice.protocol);
  if (envelope.router_alert) {
    const std::array<std::uint8_t, 6> alert_and_padding{5, 2, 0, 0, 1, 0};
    ip.add_header({IPPROTO_HOPOPTS, alert_and_padding.begin(), alert_and_padding.end()});
  }
  if (slice.more || slice.offset != 0) {
    const auto place = network_bytes<6>(
        std::uint64_t{slice.offset | (slice.more ? 1U : 0U)} << 32U | identification);
    ip.add_header({IPPROTO_FRAGMENT, place.begin(), place.end()});
  }
  return ip;
}

std::size_t ip_headers_size(const Envelope& envelope, const Slice& slice) {
  return envelope.source.family() == Family::ipv4 ? ipv4_headers(envelope, slice, 0).size()
                                                  : ipv6_headers(envelope, slice, 0).size();
}

FrameBytes frame_around(const Envelope& envelope, const Slice& slice, const Framing& framing) {
  const Mac mapped = mac_for(envelope.destination);
  const Mac to = envelope.destination.is_multicast() ? mapped : framing.receiver.value_or(mapped);
  const Mac from = framing.sender.value_or(mac_for(envelope.source));
  Tins::EthernetII frame(network_bytes<6>(to).data(), network_bytes<6>(from).data());
  if (framing.vlan != 0) frame /= Tins::Dot1Q(framing.vlan);
  if (envelope.source.family() == Family::ipv4) {
    frame /= ipv4_headers(envelope, slice, framing.identification);
  } else {
    frame /= ipv6_headers(envelope, slice, framing.identification);
  }
  frame /= Tins::RawPDU(slice.bytes.begin(), slice.bytes.end());
  FrameBytes bytes = frame.serialize();
  // libtins 4.0 clears the byte that follows the IPv4 options.
  const std::size_t link_size = frame.header_size() + (framing.vlan != 0 ? 4 : 0);
  std::ranges::copy(slice.bytes, bytes.data() + link_size + ip_headers_size(envelope, slice));
  return bytes;
}

/// With SPI 256 and sequence number 1. We hold no keys, so the integrity check value is zero.
/// libtins is not used here, because it leaves the reserved field uninitialised.
FrameBytes authentication_header(std::uint8_t protocol) {
  return {protocol, 4, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0};
}

}  // namespace

Mac mac_for(const Address& address) {
  const bool ipv4 = address.family() == Family::ipv4;
  const auto bytes = address.bytes();
  const Mac tail = big_endian(bytes, address_size(address.family()) - 4, 4);
  if (!address.is_multicast()) return 0x0200'0000'0000 | tail;
  return ipv4 ? 0x0100'5e00'0000 | (tail & 0x7f'ffff) : 0x3333'0000'0000 | tail;
}

std::vector<FrameBytes> build_frames(const Outgoing& datagram, const Framing& framing) {
  if (datagram.source.family() != datagram.destination.family()) {
    throw std::invalid_argument("the source and the destination are of different families");
  }
  if (framing.vlan > 4094) throw std::invalid_argument("a VLAN ID is at most 4094");

  FrameBytes body =
      datagram.authenticated ? authentication_header(datagram.protocol) : FrameBytes{};
  body.insert(body.end(), datagram.payload.begin(), datagram.payload.end());
  const Slice whole{datagram.authenticated ? std::uint8_t{IPPROTO_AH} : datagram.protocol, body};

  const std::size_t size = ip_headers_size(datagram, whole) + body.size();
  if (size > 0xffff) {
    throw std::invalid_argument(fmt::format("a datagram of {} bytes is too long for IP", size));
  }
  if (size <= framing.mtu) return {frame_around(datagram, whole, framing)};

  const std::size_t overhead = ip_headers_size(datagram, {.more = true});
  if (framing.mtu < overhead + 8) {
    throw std::invalid_argument(fmt::format("an MTU of {} has no room for data", framing.mtu));
  }
  const std::size_t step = (framing.mtu - overhead) / 8 * 8;
  std::vector<FrameBytes> frames;
  for (std::size_t offset = 0; offset < body.size(); offset += step) {
    const std::size_t left = body.size() - offset;
    const Bytes part = whole.bytes.subspan(offset, std::min(step, left));
    frames.push_back(frame_around(datagram, {whole.protocol, part, offset, left > step}, framing));
  }
  return frames;
}

}  // namespace msnip
