#!/bin/bash
# msnip router and msnip host beside the kernel and each other.
# shellcheck source=tests/live/lib.sh
source "$(dirname "$0")/lib.sh"
isolate "$0"

node source
node receiver
cable here up0 source eth0
cable here down0 receiver eth0
number here up0 1 1
number here down0 2 1
number source eth0 1 2
number receiver eth0 2 2
ip link set up0 mtu 1280
on source ip link set eth0 mtu 1280

by_hand=()
for i in {1..70}; do by_hand+=(--channel "2001:db8:1::2,ff3e::9:$i"); done
begin router here "$MSNIP" router -i up0 -i down0 --channel 232.9.9.9 "${by_hand[@]}"
await printed router 'router on up0 as 10.0.1.1, fe80::1; on down0 as 10.0.2.1, fe80::1'
begin host source "$MSNIP" host -i eth0 --format json --hold-off 30s \
  -g 232.1.1.1,232.1.1.2,232.9.9.9,239.1.1.1,ff3e::8000:1,ff3e::8000:2,ff3e::9:70

# told EVENT GROUP
told() {
  printed host "^\{\"schema\": ?1, ?\"time\": ?[0-9.]+, ?\"event\": ?\"$1\",.*\"group\": ?\"$2\"\}$"
}

# An unmanaged group, a channel given by hand, and one that the MTU leaves to a second Report.
for group in 239.1.1.1 232.9.9.9 ff3e::9:70; do await told start "$group"; done
expect_no host '232.1.1.|ff3e::8000'

# Receivers on another link, and on the router's own machine.
begin far4 receiver "$RECEIVER" eth0 10.0.1.2 232.1.1.1 "$data_port"
begin far6 receiver "$RECEIVER" eth0 2001:db8:1::2 ff3e::8000:1 "$data_port"
begin own4 here "$RECEIVER" down0 10.0.1.2 232.1.1.2 "$data_port"
begin own6 here "$RECEIVER" up0 2001:db8:1::2 ff3e::8000:2 "$data_port"
joined=(232.1.1.1 ff3e::8000:1 232.1.1.2 ff3e::8000:2)
for group in "${joined[@]}"; do await told start "$group"; done
for name in far4 far6 own4 own6; do finish "$name" 143 TERM; done
for group in "${joined[@]}"; do await told stop "$group"; done
finish host 0 INT
told stop 232.9.9.9 || die "the host did not stop its groups at the end"
[[ -z $(on source ip -6 route show default) ]] || die "the router became a default router"

# A host on the router's own interface, with borrowed addresses that the kernel can resolve.
begin beside here "$MSNIP" host -i up0 -g 232.9.9.9,ff3e::1 --address 10.0.1.7,2001:db8:1::7 \
  --hold-off 30s
await printed beside 'start 10.0.1.7 232.9.9.9'
resolves() {
  on source bash -c "echo >/dev/udp/$1/9"
  [[ $(on source ip neighbor show "$1") == *lladdr*REACHABLE* ]]
}
await resolves 10.0.1.7
await resolves 2001:db8:1::7
[[ $(on source ip neighbor show 2001:db8:1::7) != *router* ]] || die "the host claims to route"
finish beside 0 TERM

expect_no router 'another program'
run same 0 host -i up0 -g 232.1.1.1 --duration 100ms
await printed router 'another program speaks from 10.0.1.1'
finish router 0 INT

begin server here "$MSNIP" router -i up0 --draft idmr-01 --routerless --channel 10.0.1.2,232.5.5.5
await printed server 'router on'
begin old source "$MSNIP" host -i eth0 --draft idmr-01 -g 232.5.5.5,232.5.5.6 --hold-off 30s
await printed old 'start 10.0.1.2 232.5.5.5'
expect server 'Map'
expect_no old 232.5.5.6
