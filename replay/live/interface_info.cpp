#include "replay/live/interface_info.hpp"

#include <fmt/format.h>
#include <ifaddrs.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <netinet/in.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <set>
#include <thread>

#include "src/wire/big_endian.hpp"
#include "src/wire/text.hpp"

namespace msnip::live {
namespace {

/// Nothing if there is no such interface.
std::optional<ifreq> ask_interface(const std::string& name, unsigned long question) {
  ifreq request{};
  if (name.size() >= sizeof request.ifr_name) return std::nullopt;
  name.copy(request.ifr_name, name.size());
  const Descriptor any_socket(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  if (ioctl(any_socket.get(), question, &request) != 0) return std::nullopt;
  return request;
}

Bytes bytes_at(const void* data, std::size_t size) {
  return {static_cast<const std::uint8_t*>(data), size};
}

/// Empty unless it is an IP address.
Bytes ip_bytes(const sockaddr* address) {
  if (address == nullptr) return {};
  if (address->sa_family == AF_INET) {
    return bytes_at(&reinterpret_cast<const sockaddr_in*>(address)->sin_addr, sizeof(in_addr));
  }
  if (address->sa_family != AF_INET6) return {};
  return bytes_at(&reinterpret_cast<const sockaddr_in6*>(address)->sin6_addr, sizeof(in6_addr));
}

void for_each_entry(const auto& visit) {
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0) throw LinkError("the system's interfaces cannot be listed");
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner(first, freeifaddrs);
  for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) visit(*entry);
}

std::vector<InterfaceInfo::Assigned> addresses_of(const std::string& name) {
  std::vector<InterfaceInfo::Assigned> found;
  for_each_entry([&](const ifaddrs& entry) {
    const Bytes bytes = ip_bytes(entry.ifa_addr);
    if (entry.ifa_name != name || bytes.empty()) return;
    const auto address = Address::from_bytes(
        entry.ifa_addr->sa_family == AF_INET ? Family::ipv4 : Family::ipv6, bytes);
    unsigned length = 0;
    for (const std::uint8_t byte : ip_bytes(entry.ifa_netmask)) {
      length += static_cast<unsigned>(std::popcount(byte));
    }
    if (!address.is_multicast()) found.push_back({address, *Prefix::make(address, length)});
  });
  return found;
}

const InterfaceInfo::Assigned* first_address(const InterfaceInfo& interface, Family family,
                                             bool link_local) {
  const auto found = std::ranges::find_if(interface.addresses, [&](const auto& each) {
    return each.address.family() == family && each.address.is_link_local() == link_local;
  });
  return found == interface.addresses.end() ? nullptr : &*found;
}

/// The indexes of the interfaces that are ports of a bridge.
std::set<unsigned> bridge_ports() {
  const Descriptor route(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE));
  struct {
    nlmsghdr header{sizeof(nlmsghdr) + sizeof(ifinfomsg), RTM_GETLINK, NLM_F_REQUEST | NLM_F_DUMP};
    ifinfomsg link{AF_BRIDGE};
  } const request;
  std::set<unsigned> ports;
  alignas(nlmsghdr) std::array<char, 32768> buffer{};
  if (send(route.get(), &request, sizeof request, 0) < 0) return ports;
  for (ssize_t left = 0; (left = recv(route.get(), buffer.data(), buffer.size(), 0)) > 0;) {
    for (auto* entry = reinterpret_cast<nlmsghdr*>(buffer.data()); NLMSG_OK(entry, left);
         entry = NLMSG_NEXT(entry, left)) {
      if (entry->nlmsg_type != RTM_NEWLINK) return ports;
      const auto* link = static_cast<ifinfomsg*>(NLMSG_DATA(entry));
      // A network card with a switch of its own is listed too, but has no master.
      auto size = IFLA_PAYLOAD(entry);
      for (auto* each = IFLA_RTA(link); RTA_OK(each, size); each = RTA_NEXT(each, size)) {
        if (each->rta_type == IFLA_MASTER &&
            *static_cast<int*>(RTA_DATA(each)) != link->ifi_index) {
          ports.insert(static_cast<unsigned>(link->ifi_index));
        }
      }
    }
  }
  return ports;
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

bool InterfaceInfo::has(const Address& address) const {
  return std::ranges::count(addresses, address, &Assigned::address) > 0;
}

const InterfaceInfo::Assigned* InterfaceInfo::source_address(Family family) const {
  const Assigned* routable = first_address(*this, family, false);
  return routable != nullptr ? routable : first_address(*this, family, true);
}

const InterfaceInfo::Assigned* InterfaceInfo::router_address(Family family) const {
  return first_address(*this, family, family == Family::ipv6);
}

InterfaceInfo describe_interface(const std::string& name) {
  const auto hardware = ask_interface(name, SIOCGIFHWADDR);
  const auto mtu = ask_interface(name, SIOCGIFMTU);
  if (!hardware || !mtu) {
    std::set<std::string> known;
    for_each_entry([&](const ifaddrs& entry) { known.insert(entry.ifa_name); });
    throw LinkError(
        fmt::format("there is no interface \"{}\"; name one of: {}", name, fmt::join(known, ", ")));
  }
  InterfaceInfo info{.name = name,
                     .index = if_nametoindex(name.c_str()),
                     .mtu = static_cast<std::size_t>(mtu->ifr_mtu),
                     .addresses = addresses_of(name)};
  if (hardware->ifr_hwaddr.sa_family == ARPHRD_ETHER) {
    info.mac = big_endian(bytes_at(hardware->ifr_hwaddr.sa_data, 6), 0, 6);
  }
  return info;
}

std::vector<std::string> running_interfaces() {
  const auto ports = bridge_ports();
  std::set<std::string> names;
  for_each_entry([&](const ifaddrs& entry) {
    // An address's entry may bear a label, such as eth0:1, in place of the name.
    const bool running = (entry.ifa_flags & (IFF_RUNNING | IFF_SLAVE)) == IFF_RUNNING;
    if (running && ip_bytes(entry.ifa_addr).empty() &&
        !ports.contains(if_nametoindex(entry.ifa_name))) {
      names.insert(entry.ifa_name);
    }
  });
  if (names.empty()) throw LinkError("no interface is up and has a carrier");
  return {names.begin(), names.end()};
}

std::uint32_t interface_losses(const std::string& name) {
  std::uint32_t lost = 0;
  for_each_entry([&](const ifaddrs& entry) {
    if (entry.ifa_name != name || !ip_bytes(entry.ifa_addr).empty() || entry.ifa_data == nullptr)
      return;
    const auto& counts = *static_cast<const rtnl_link_stats*>(entry.ifa_data);
    lost = counts.rx_dropped + counts.rx_missed_errors + counts.rx_fifo_errors;
  });
  return lost;
}

void require_link(const InterfaceInfo& interface, Duration patience) {
  constexpr std::chrono::milliseconds step{50};
  const std::string& name = interface.name;
  for (;; patience -= step) {
    const auto state = ask_interface(name, SIOCGIFFLAGS);
    if (!state) throw LinkError(fmt::format("{} is gone; bring it back and start again", name));
    if ((state->ifr_flags & IFF_UP) == 0) {
      throw LinkError(fmt::format("{0} is down; bring it up with: ip link set {0} up", name));
    }
    if ((state->ifr_flags & IFF_RUNNING) != 0) return;
    if (patience <= Duration{}) {
      throw LinkError(
          fmt::format("{} has no carrier; plug it in, or bring its other end up", name));
    }
    std::this_thread::sleep_for(step);
  }
}

}  // namespace msnip::live
