#pragma once

#include <set>
#include <utility>

#include "replay/live/interface.hpp"
#include "replay/live/neighbors.hpp"
#include "replay/live/resolution.hpp"

namespace msnip::live {

/// Our presence on one link: it frames datagrams, and answers for the addresses that we borrow.
class Station {
 public:
  Station(const std::string& name, Interface::Use use, const std::string& filter);

  /// Asks whether anyone has these addresses. The interface's own need no borrowing.
  void probe(std::span<const Address> addresses);
  [[nodiscard]] bool probing() const { return !probed_.empty(); }
  /// Begins to answer for the probed addresses, but for those in use, which it returns.
  std::vector<Address> claim();

  void hear(const Resolution& resolution);
  void hear(const Packet& packet);
  /// A peer that has not been heard gets a broadcast frame.
  void queue(const Outgoing& datagram);
  /// The frames to send since the last call.
  std::vector<FrameBytes> take_frames() { return std::exchange(queued_, {}); }

  Interface interface;

 private:
  void join(const Address& group);

  Descriptor memberships_;
  Neighbors neighbors_;
  std::set<Address> probed_;
  std::vector<Address> in_use_;
  std::set<Address> borrowed_;
  std::vector<FrameBytes> queued_;
  std::uint16_t identification_ = 0;
};

}  // namespace msnip::live
