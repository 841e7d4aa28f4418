// lwip_member GROUP: runs lwIP as 10.0.1.5 on the tap device that PRECONFIGURED_TAPIF names. It
// joins or leaves the group for each line "join" or "leave" that it reads.

#include <lwip/ethip6.h>
#include <lwip/igmp.h>
#include <lwip/mld6.h>
#include <lwip/tcpip.h>
#include <netif/tapif.h>
#include <stdio.h>
#include <string.h>

static struct netif tap;

static void bring_up(void) {
  ip4_addr_t address;
  ip4_addr_t mask;
  IP4_ADDR(&address, 10, 0, 1, 5);
  IP4_ADDR(&mask, 255, 255, 255, 0);
  netif_add(&tap, &address, &mask, IP4_ADDR_ANY4, NULL, tapif_init, tcpip_input);
  tap.flags |= NETIF_FLAG_MLD6;
  tap.output_ip6 = ethip6_output;
  netif_create_ip6_linklocal_address(&tap, 1);
  netif_ip6_addr_set_state(&tap, 0, IP6_ADDR_PREFERRED);
  netif_set_link_up(&tap);
  netif_set_up(&tap);
}

static void change(const ip_addr_t* group, int joins) {
  if (IP_IS_V4(group)) {
    (joins ? igmp_joingroup_netif : igmp_leavegroup_netif)(&tap, ip_2_ip4(group));
  } else {
    (joins ? mld6_joingroup_netif : mld6_leavegroup_netif)(&tap, ip_2_ip6(group));
  }
}

int main(int count, char** words) {
  ip_addr_t group;
  if (count != 2 || !ipaddr_aton(words[1], &group)) {
    fputs("usage: lwip_member GROUP\n", stderr);
    return 2;
  }
  tcpip_init(NULL, NULL);
  LOCK_TCPIP_CORE();
  bring_up();
  UNLOCK_TCPIP_CORE();

  char line[16];
  while (fgets(line, sizeof line, stdin) != NULL) {
    LOCK_TCPIP_CORE();
    change(&group, strcmp(line, "join\n") == 0);
    UNLOCK_TCPIP_CORE();
  }
  return 0;
}
