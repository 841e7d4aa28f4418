#!/bin/bash
# Whatever keeps a live command from running gets one line, with the remedy.
# shellcheck source=tests/live/lib.sh
source "$(dirname "$0")/lib.sh"
isolate "$0"

# refused PATTERN ARGS...
refused() {
  run refused 2 "${@:2}"
  expect refused "^msnip: .*$1"
  (($(wc -l <refused.log) == 1)) || die "more than one line for: ${*:2}"
}

node far
cable here near far eth0
number far eth0 1 192
capture=$repository/pcaps/mrd6-source-link.pcap

for command in router "host --group 232.1.1.1" "test router" "replay $capture"; do
  read -ra words <<<"$command"
  refused '--interface IF is required' "${words[@]}"
  refused 'no interface "nowhere"; name one of: .*near' "${words[@]}" -i nowhere
  refused 'cannot send on any' "${words[@]}" -i any
done
refused 'no FILE was given, and no --interface' check
refused 'not both' check -i near "$capture"
refused '--filter needs --interface' check --filter igmp "$capture"
refused 'the filter "igmp and" is not valid' check -i near --filter 'igmp and'
refused 'near is named twice' router -i near -i near
refused 'no address to speak from.*--address' router -i near
refused 'no IPv4 address.*--address' host -i near -g 232.1.1.1
refused 'no IPv4 subnet.*--borrow' test router -i near
refused '10.0.1.192 is in use on near.*--borrow' test router -i near --borrow 10.0.1.190
refused '2001:db8:1::192 is in use.*--address' host -i near -g ff3e::1 --address 2001:db8:1::192
refused 'not an IPv4 group' host -i near -g 10.1.1.1
refused 'speaks MSNIP' router -i near --draft dwr-05 --address 10.0.1.1
refused 'did you mean "router.table.join"' test router --case router.table.joins
refused 'test host does not take it' test host -i near --receiver-interface lo
refused 'no program "ffmpeg -i x"' host -i near -g 232.1.1.1 -- 'ffmpeg -i x'
refused '"232.1.1.2" is no option' host -i near -g 232.1.1.1 232.1.1.2
refused 'idmr-00 has no IPv6' host -i near -g ff3e::1 --address 2001:db8:1::9 --draft idmr-00
refused 'with --group' test host -i near --borrow 10.0.1.50

# No flag is passed over in silence.
run list 0 test router --list --format json -i near
expect list '^msnip: --interface has no effect with --list'
expect list '"case": "router.table.join"'
run idle 0 router -i near --address 10.0.1.1 --range ff3e::/32 --map-interval 9s --duration 1ms \
  --channel 239.1.1.1
expect idle '^msnip: --range has no effect in IPv6'
expect idle '^msnip: --map-interval has no effect in magma-06'
expect idle '^msnip: --channel has no effect for 239.1.1.1'

# A report never takes the place of a capture, not even of the one that this run makes.
run twice 2 check -i near --write new.pcap -o ./new.pcap --duration 1ms
refused 'new.pcap holds a capture' test router -i near -o new.pcap
run kept 3 check new.pcap

# In a further user namespace, the privileges over this network are gone.
begin unprivileged here unshare --user "$MSNIP" router -i near
finish unprivileged 2
expect unprivileged 'no permission to use near; run as root, or .*setcap'

number here near 1 1
begin router here "$MSNIP" router -i near
begin check here "$MSNIP" check -i near
begin test here "$MSNIP" test host -i near -g 232.1.1.1 --borrow 10.0.1.50
await printed router 'router on'
await printed check listening
await printed test testing
ip link set near down
for name in router check test; do
  finish "$name" 2
  expect "$name" 'near is down; bring it up with: ip link set near up'
done
expect check '^INCOMPLETE'
expect test '^The run ended before 22 cases did'
refused 'near is down' check -i near

ip link set near up
begin host here "$MSNIP" host -i near -g 232.1.1.1
await printed host start
on far ip link set eth0 down
finish host 2
expect host 'near has no carrier'
refused 'near has no carrier' router -i near
