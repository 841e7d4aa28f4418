#pragma once

// What the system says of a network interface. None of it needs a privilege.

#include <stdexcept>
#include <string>
#include <vector>

#include "replay/frames.hpp"

namespace msnip::live {

/// Why an interface cannot be used, and the remedy, in one line.
class LinkError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The name that stands for all interfaces at once.
inline constexpr std::string_view every_interface = "any";

struct InterfaceInfo {
  struct Assigned {
    Address address;
    Prefix subnet;
  };

  std::string name;
  unsigned index = 0;
  std::optional<Mac> mac;  ///< only Ethernet has one
  std::size_t mtu = 0;
  std::vector<Assigned> addresses;

  [[nodiscard]] bool has(const Address& address) const;
  /// The first of a family, or null. A source would rather not be link-local.
  [[nodiscard]] const Assigned* source_address(Family family) const;
  /// The same for a router, which in IPv6 must be link-local.
  [[nodiscard]] const Assigned* router_address(Family family) const;
};

/// Throws LinkError if there is no such interface.
InterfaceInfo describe_interface(const std::string& name);

/// The interfaces that are running, one for each link: a bridge or a bond stands for its ports.
std::vector<std::string> running_interfaces();

/// How many frames that came in the interface has lost, by a counter that may wrap.
std::uint32_t interface_losses(const std::string& name);

/// Throws LinkError if the interface is down or gone, or has no carrier after `patience`.
void require_link(const InterfaceInfo& interface, Duration patience = {});

/// A file descriptor that closes itself.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

}  // namespace msnip::live
