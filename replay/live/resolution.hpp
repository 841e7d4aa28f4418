#pragma once

// ARP and Neighbor Discovery, as far as it takes to borrow an address.

#include <optional>

#include "replay/frames.hpp"

namespace msnip::live {

/// A question for the link-layer address of `target`, or its answer.
struct Resolution {
  bool question = false;
  Address target;
  Address asker;  ///< unspecified in a probe, which asks whether the address is in use
  Mac station = 0;
};

std::optional<Resolution> read_arp(Bytes frame);
std::optional<Resolution> read_neighbor_message(const Packet& packet);

FrameBytes probe_frame(const Address& target, Mac own);
/// It never says that we are a router.
FrameBytes answer_frame(const Resolution& question, Mac own);

/// The group that questions for an IPv6 address go to.
Address solicited_node(const Address& address);

inline constexpr Mac broadcast_mac = 0xffff'ffff'ffff;

}  // namespace msnip::live
