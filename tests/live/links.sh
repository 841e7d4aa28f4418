#!/bin/bash
# Links are kept apart, and frames that an interface drops are losses, not the end.
# shellcheck source=tests/live/lib.sh
source "$(dirname "$0")/lib.sh"
isolate "$0"

# Two correct routers with different ranges: one on a plain link, and one behind a bridge's port.
ip link add lan up type bridge mcast_snooping 0
for net in 1 2; do
  node "router$net"
  cable here "near$net" "router$net" eth0
  number "router$net" eth0 "$net" 1
done
ip link set near2 master lan
number here near1 1 2
number here lan 2 2
has_carrier() { [[ $(ip link show lan) == *"state UP"* ]]; }
await has_carrier

begin any here "$MSNIP" check -i any --strict --write any.pcapng
await printed any '^msnip: listening on lan, near1$'
begin router1 router1 "$MSNIP" router -i eth0 --family ipv4 --channel 232.1.1.1
begin router2 router2 "$MSNIP" router -i eth0 --family ipv4 --channel 239.1.1.1 --range 239/8
for name in router1 router2; do await printed "$name" 'router on'; done
begin host1 here "$MSNIP" host -i near1 -g 232.1.1.1
begin host2 here "$MSNIP" host -i lan -g 239.1.1.1
for name in router1 router2; do await printed "$name" TRANSMIT 2; done
finish any 0 INT
for name in host1 host2 router1 router2; do finish "$name" 0 TERM; done
run saved 0 check --strict any.pcapng
for name in any saved; do
  expect "$name" '^IPv4 on near1: .* 232.0.0.0'
  expect "$name" '^IPv4 on lan: .* 239.0.0.0'
done

# A Report that fits the router's MTU, but not its peer's.
ip link set near1 mtu 1280
channels=()
for i in {1..70}; do channels+=(--channel "2001:db8:1::2,ff3e::9:$i"); done
begin check here "$MSNIP" check -i near1 --select msg.checksum
await printed check listening
begin router router1 "$MSNIP" router -i eth0 "${channels[@]}" --channel 232.1.1.1
await printed router 'router on'
begin host here "$MSNIP" host -i near1 -g ff3e::9:1,232.1.1.1
await printed router '10.0.1.1 > 10.0.1.2 .*TRANSMIT' 2
await printed router ' > ff02::16 .*HIS' 2
finish router 0 TERM
expect router '^msnip: eth0 dropped a frame of 14.. bytes; .* smaller MTU'
expect_no router 'dropped a frame' 2
finish check 0 TERM
expect check 'frames? came in, but near1 dropped'
