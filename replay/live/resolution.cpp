#include "replay/live/resolution.hpp"

#include <net/ethernet.h>
#include <net/if_arp.h>
#include <netinet/icmp6.h>

#include <algorithm>

#include "replay/live/append.hpp"
#include "src/model/data_packet.hpp"
#include "src/wire/big_endian.hpp"
#include "src/wire/groups.hpp"

namespace msnip::live {
namespace {

/// The EtherType, then the fields that make it ARP for IPv4 over Ethernet (RFC 826).
constexpr std::uint64_t arp_preamble = 0x0806'0001'0800'0604;
constexpr std::size_t arp_frame_size = 42;

constexpr std::uint8_t never_forwarded = 255;
constexpr std::size_t neighbor_message_size = 24;
constexpr std::uint32_t solicited_flag = 0x4000'0000;
constexpr std::uint32_t override_flag = 0x2000'0000;

void append_address(FrameBytes& bytes, const Address& address) {
  const auto all = address.bytes();
  bytes.insert(bytes.end(), all.begin(), all.begin() + address_size(address.family()));
}

FrameBytes arp_frame(unsigned operation, Mac own, const Address& sender, Mac to,
                     const Address& target) {
  FrameBytes frame;
  append_number(frame, to, ETH_ALEN);
  append_number(frame, own, ETH_ALEN);
  append_number(frame, arp_preamble, 8);
  append_number(frame, operation, 2);
  append_number(frame, own, ETH_ALEN);
  append_address(frame, sender);
  append_number(frame, operation == ARPOP_REPLY ? to : 0, ETH_ALEN);
  append_address(frame, target);
  frame.resize(ETH_ZLEN);
  return frame;
}

/// RFC 4861, 4.3 and 4.4.
FrameBytes neighbor_frame(std::uint8_t type, std::uint32_t flags, const Address& target,
                          const Address& source, const Address& destination, Framing framing) {
  Outgoing datagram{{source, destination, ip_protocol::icmpv6, never_forwarded}, {type, 0, 0, 0}};
  FrameBytes& payload = datagram.payload;
  append_number(payload, flags, 4);
  append_address(payload, target);
  if (type == ND_NEIGHBOR_ADVERT) {
    payload.insert(payload.end(), {ND_OPT_TARGET_LINKADDR, 1});
    append_number(payload, *framing.sender, ETH_ALEN);
  }
  seal(datagram);
  return build_frames(datagram, framing).front();
}

}  // namespace

std::optional<Resolution> read_arp(Bytes frame) {
  if (frame.size() < arp_frame_size || big_endian(frame, 12, 8) != arp_preamble) {
    return std::nullopt;
  }
  const Mac station = big_endian(frame, 22, ETH_ALEN);
  const Address sender = address_at(frame, 28, Family::ipv4);
  const Address target = address_at(frame, 38, Family::ipv4);
  if (big_endian(frame, 20, 2) == ARPOP_REQUEST) return Resolution{true, target, sender, station};
  return Resolution{false, sender, target, station};
}

std::optional<Resolution> read_neighbor_message(const Packet& packet) {
  const Bytes payload = packet.payload;
  if (packet.protocol != ip_protocol::icmpv6 || packet.source.family() != Family::ipv6 ||
      packet.hop_limit != never_forwarded || payload.size() < neighbor_message_size) {
    return std::nullopt;
  }
  const bool question = payload[0] == ND_NEIGHBOR_SOLICIT;
  if (!question && payload[0] != ND_NEIGHBOR_ADVERT) return std::nullopt;
  return Resolution{question, address_at(payload, 8, Family::ipv6),
                    question ? packet.source : packet.destination, packet.station};
}

FrameBytes probe_frame(const Address& target, Mac own) {
  const Address nobody = target.masked(0);
  if (target.family() == Family::ipv4) {
    return arp_frame(ARPOP_REQUEST, own, nobody, broadcast_mac, target);
  }
  return neighbor_frame(ND_NEIGHBOR_SOLICIT, 0, target, nobody, solicited_node(target), {own});
}

FrameBytes answer_frame(const Resolution& question, Mac own) {
  const Address& target = question.target;
  if (target.family() == Family::ipv4) {
    return arp_frame(ARPOP_REPLY, own, target, question.station, question.asker);
  }
  const bool probe = question.asker.is_unspecified();
  return neighbor_frame(ND_NEIGHBOR_ADVERT, override_flag | (probe ? 0 : solicited_flag), target,
                        target, probe ? groups::all_systems(Family::ipv6) : question.asker,
                        {own, question.station});
}

Address solicited_node(const Address& address) {
  return groups::local(Family::ipv6, 0, 0x1'ff00'0000 | big_endian(address.bytes(), 13, 3));
}

}  // namespace msnip::live
