// source ADDRESS GROUP PORT: sends ten UDP packets a second from ADDRESS to an IPv4 group, but only
// while somebody listens. It needs Linux and CAP_NET_RAW.

#include <arpa/inet.h>
#include <netinet/ip.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <iostream>
#include <msnip/model/host.hpp>
#include <random>
#include <system_error>
#include <utility>

using namespace std::chrono_literals;

namespace {

/// The machine wants a clock that never runs backwards. Its zero may be any time.
msnip::Time now() {
  const auto reading = std::chrono::steady_clock::now().time_since_epoch();
  return msnip::Time(std::chrono::duration_cast<msnip::Duration>(reading));
}

msnip::Address parse(const std::string& text) {
  const auto address = msnip::Address::parse(text);
  if (address && address->family() == msnip::Family::ipv4) return *address;
  throw std::invalid_argument(text + " is no IPv4 address");
}

sockaddr_in place(const msnip::Address& address, std::uint16_t port = 0) {
  sockaddr_in result{};
  result.sin_family = AF_INET;
  result.sin_port = htons(port);
  std::memcpy(&result.sin_addr, address.bytes().data(), sizeof result.sin_addr);
  return result;
}

void require(bool worked, const char* what) {
  if (!worked) throw std::system_error(errno, std::generic_category(), what);
}

void set_option(int socket, int option, const auto& value) {
  require(setsockopt(socket, IPPROTO_IP, option, &value, sizeof value) == 0, "setsockopt");
}

/// Its multicast leaves by the interface that has `source`.
int open_socket(int type, int protocol, const msnip::Address& source) {
  const int opened = socket(AF_INET, type, protocol);
  require(opened >= 0, "socket");
  set_option(opened, IP_MULTICAST_IF, place(source).sin_addr);
  return opened;
}

/// All that a host sends has Router Alert and a TTL of 1, which is the default.
int open_igmp(const msnip::Address& source) {
  const int igmp = open_socket(SOCK_RAW, IPPROTO_IGMP, source);
  set_option(igmp, IP_OPTIONS, std::array<std::uint8_t, 4>{IPOPT_RA, 4, 0, 0});
  // Advertisements go to this group. The socket hears it on this interface only.
  set_option(igmp, IP_MULTICAST_ALL, 0);
  set_option(igmp, IP_ADD_MEMBERSHIP,
             ip_mreq{place(parse("224.0.0.106")).sin_addr, place(source).sin_addr});
  return igmp;
}

void send_to(int socket, msnip::Bytes bytes, const sockaddr_in& to) {
  const auto* address = reinterpret_cast<const sockaddr*>(&to);
  if (sendto(socket, bytes.data(), bytes.size(), 0, address, sizeof to) < 0) std::perror("sendto");
}

/// A raw socket hands over the IP header too, which the kernel has checked.
void receive(int igmp, msnip::Host& host, msnip::Context& context) {
  std::array<std::uint8_t, 65536> buffer{};
  const ssize_t size = recv(igmp, buffer.data(), buffer.size(), MSG_DONTWAIT);
  if (size <= 0) return;
  const msnip::Bytes packet(buffer.data(), static_cast<std::size_t>(size));
  const std::size_t header = std::size_t{4} * (packet[0] & 0x0fU);
  msnip::Datagram datagram;
  datagram.source = msnip::Address::from_bytes(msnip::Family::ipv4, packet.subspan(12));
  datagram.destination = msnip::Address::from_bytes(msnip::Family::ipv4, packet.subspan(16));
  datagram.protocol = packet[9];
  datagram.hop_limit = packet[8];
  datagram.router_alert = header > 20 && packet[20] == IPOPT_RA;
  datagram.payload = packet.subspan(header);
  host.receive(context, 0, datagram);
}

[[noreturn]] void run(const msnip::Address& source, const msnip::Address& group,
                      std::uint16_t port) {
  const int igmp = open_igmp(source);
  const int udp = open_socket(SOCK_DGRAM, IPPROTO_UDP, source);
  set_option(udp, IP_MULTICAST_TTL, 32);

  msnip::HostConfig config;
  config.addresses = {source};
  config.hold_off = 5s;  // wait for a router before sending to everybody
  msnip::Host host(config);
  msnip::Context context{now(), msnip::Random(std::random_device()()), {}};
  host.register_source(context, /*socket=*/1, source, group);
  host.start(context);

  constexpr auto never = msnip::Time::max();
  for (msnip::Time next_data = never;;) {
    // 1. Send what the machine wants sent. A snooping switch drops IGMP of under 8 bytes.
    for (auto& [interface, datagram] : std::exchange(context.output, {})) {
      if (datagram.payload.size() < 8) datagram.payload.resize(8);
      send_to(igmp, datagram.payload, place(datagram.destination));
    }
    // 2. Do what it tells the application.
    for (const msnip::Notification& told : host.take_notifications()) {
      const bool start = told.kind == msnip::Notification::Kind::start;
      std::cout << (start ? "start\n" : "stop\n") << std::flush;
      next_data = start ? context.now : never;
    }
    if (next_data <= context.now) {
      send_to(udp, std::array<std::uint8_t, 3>{'h', 'i', '\n'}, place(group, port));
      next_data = context.now + 100ms;
    }
    // 3. Sleep until a message or a deadline, and hand over both.
    const msnip::Time wake =
        std::min({next_data, host.next_deadline().value_or(never), now() + 1h});
    const auto wait = std::chrono::ceil<std::chrono::milliseconds>(wake - now());
    pollfd readable{igmp, POLLIN, 0};
    poll(&readable, 1, static_cast<int>(std::max(wait, 0ms).count()));
    context.now = now();
    receive(igmp, host, context);
    host.advance(context);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 4) throw std::invalid_argument("usage: source ADDRESS GROUP PORT");
  run(parse(argv[1]), parse(argv[2]), static_cast<std::uint16_t>(std::stoi(argv[3])));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
