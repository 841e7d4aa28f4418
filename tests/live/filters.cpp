// filters INTERFACE GROUP SOURCE: has the kernel go through every kind of change, one a second.

#include <arpa/inet.h>
#include <net/if.h>
#include <netinet/in.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>

namespace {

bool parse(const char* text, sockaddr_storage& address) {
  auto& ipv4 = reinterpret_cast<sockaddr_in&>(address);
  auto& ipv6 = reinterpret_cast<sockaddr_in6&>(address);
  address.ss_family = std::strchr(text, ':') == nullptr ? AF_INET : AF_INET6;
  return address.ss_family == AF_INET ? inet_pton(AF_INET, text, &ipv4.sin_addr) == 1
                                      : inet_pton(AF_INET6, text, &ipv6.sin6_addr) == 1;
}

}  // namespace

int main(int count, char** words) {
  group_source_req channel{};
  if (count != 4 || !parse(words[2], channel.gsr_group) || !parse(words[3], channel.gsr_source)) {
    std::fputs("usage: filters INTERFACE GROUP SOURCE\n", stderr);
    return 2;
  }
  channel.gsr_interface = if_nametoindex(words[1]);
  const group_req whole{channel.gsr_interface, channel.gsr_group};
  const int family = channel.gsr_group.ss_family;
  const int udp = socket(family, SOCK_DGRAM, 0);
  const auto change = [&](int option, const auto& request) {
    const int level = family == AF_INET ? IPPROTO_IP : IPPROTO_IPV6;
    return setsockopt(udp, level, option, &request, sizeof request) == 0 && sleep(1) == 0;
  };
  if (change(MCAST_JOIN_GROUP, whole) && change(MCAST_BLOCK_SOURCE, channel) &&
      change(MCAST_UNBLOCK_SOURCE, channel) && change(MCAST_LEAVE_GROUP, whole) &&
      change(MCAST_JOIN_SOURCE_GROUP, channel) && sleep(2) == 0 &&
      change(MCAST_LEAVE_SOURCE_GROUP, channel)) {
    return 0;
  }
  std::perror("filters");
  return 1;
}
