// receiver INTERFACE SOURCE GROUP PORT: has the kernel join a channel until it is ended, and prints
// a line for each UDP packet. It needs no library, so that scripts/demo can compile it alone.

#include <net/if.h>
#include <netdb.h>
#include <netinet/in.h>

#include <cstdio>
#include <cstring>

namespace {

bool parse_address(const char* text, const char* port, sockaddr_storage& address) {
  addrinfo hints{};
  hints.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV;
  addrinfo* found = nullptr;
  if (getaddrinfo(text, port, &hints, &found) != 0) return false;
  std::memcpy(&address, found->ai_addr, found->ai_addrlen);
  freeaddrinfo(found);
  return true;
}

}  // namespace

int main(int count, char** words) {
  group_source_req channel{};
  if (count != 5 || !parse_address(words[2], words[4], channel.gsr_source) ||
      !parse_address(words[3], words[4], channel.gsr_group)) {
    std::fputs("usage: receiver INTERFACE SOURCE GROUP PORT\n", stderr);
    return 2;
  }
  channel.gsr_interface = if_nametoindex(words[1]);
  const int family = channel.gsr_group.ss_family;
  const int level = family == AF_INET ? IPPROTO_IP : IPPROTO_IPV6;
  const int udp = socket(family, SOCK_DGRAM, 0);
  const auto* group = reinterpret_cast<const sockaddr*>(&channel.gsr_group);
  if (udp < 0 || channel.gsr_interface == 0 || bind(udp, group, sizeof channel.gsr_group) != 0 ||
      setsockopt(udp, level, MCAST_JOIN_SOURCE_GROUP, &channel, sizeof channel) != 0) {
    std::perror("receiver");
    return 1;
  }
  while (recv(udp, nullptr, 0, 0) >= 0) {
    std::printf("data %s\n", words[3]);
    std::fflush(stdout);
  }
  return 1;
}
