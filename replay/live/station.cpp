#include "replay/live/station.hpp"

#include <netinet/in.h>

#include <algorithm>

#include "src/wire/groups.hpp"

namespace msnip::live {

Station::Station(const std::string& name, Interface::Use use, const std::string& filter)
    : interface(name, use, filter), memberships_(socket(AF_INET6, SOCK_DGRAM | SOCK_CLOEXEC, 0)) {}

void Station::probe(std::span<const Address> addresses) {
  for (const Address& address : addresses) {
    // Router discovery's Advertisements and Terminations go there.
    if (address.family() == Family::ipv6) join(groups::all_snoopers(Family::ipv6));
    if (interface.info().has(address)) continue;
    probed_.insert(address);
    queued_.push_back(probe_frame(address, *interface.info().mac));
  }
}

std::vector<Address> Station::claim() {
  for (const Address& address : std::exchange(probed_, {})) {
    borrowed_.insert(address);
    if (address.family() == Family::ipv6) join(solicited_node(address));
  }
  return std::exchange(in_use_, {});
}

// Only a snooping switch needs this, so it may fail, as it does where the kernel has no IPv6.
void Station::join(const Address& group) {
  ipv6_mreq request{.ipv6mr_interface = interface.info().index};
  std::ranges::copy(group.bytes(), request.ipv6mr_multiaddr.s6_addr);
  setsockopt(memberships_.get(), IPPROTO_IPV6, IPV6_JOIN_GROUP, &request, sizeof request);
}

void Station::hear(const Resolution& resolution) {
  if (!resolution.question) {
    if (probed_.erase(resolution.target) > 0) in_use_.push_back(resolution.target);
  } else if (borrowed_.contains(resolution.target)) {
    queued_.push_back(answer_frame(resolution, *interface.info().mac));
  }
}

void Station::hear(const Packet& packet) {
  neighbors_.learn(packet.source, packet.station);
  if (const auto resolution = read_neighbor_message(packet)) hear(*resolution);
}

void Station::queue(const Outgoing& datagram) {
  const Framing framing{.sender = interface.info().mac,
                        .receiver = neighbors_.find(datagram.destination).value_or(broadcast_mac),
                        .mtu = interface.info().mtu,
                        .identification = ++identification_};
  for (FrameBytes& frame : build_frames(datagram, framing)) queued_.push_back(std::move(frame));
}

}  // namespace msnip::live
