#!/bin/bash
# The kernel joins, filters and leaves under a querier of each version, and msnip check finds no
# fault with it.
# shellcheck source=tests/live/lib.sh
source "$(dirname "$0")/lib.sh"
isolate "$0"

for igmp in 1 2 3; do
  node "host$igmp"
  node "router$igmp"
  cable "router$igmp" eth0 "host$igmp" eth0
  number "router$igmp" eth0 1 1
  begin "router$igmp" "router$igmp" "$MSNIP" router -i eth0 --query-interval 2s \
    --igmp-version "$igmp" --mld-version $((igmp == 3 ? 2 : 1)) --write "$igmp.pcap"
  number "host$igmp" eth0 1 2
done
for igmp in 1 2 3; do
  await printed "router$igmp" 'router on eth0'
  begin "ipv4.$igmp" "host$igmp" "$FILTERS" eth0 239.1.1.1 198.51.100.7
  begin "ipv6.$igmp" "host$igmp" "$FILTERS" eth0 ff1e::1 2001:db8:7::7
done
for igmp in 1 2 3; do
  finish "ipv4.$igmp" 0
  finish "ipv6.$igmp" 0
  finish "router$igmp" 0 TERM
  # A loaded machine reacts late.
  run "check$igmp" 0 check --verbose --protocol igmp,mld --tolerance 1s "$igmp.pcap"
  expect_no "check$igmp" '^(error|warning) .*: (10.0.1.2|fe80::2)\b'
  expect "check$igmp" "^  querier 10.0.1.1: IGMPv$igmp, "
  expect "check$igmp" "^    10.0.1.2 IGMPv$igmp, any source: "
  expect "check$igmp" "^    fe80::2 MLDv$((igmp == 3 ? 2 : 1)), any source: "
  expect "check$igmp" '^member.(record|answer) +pass' 2
done
expect check2 '^member.version +pass'
expect check3 '^member.(change|repeats) +pass' 2
expect check3 '^    (10.0.1.2 IGMPv3|fe80::2 MLDv2), any source but .*, changed at ' 2
expect check3 '^    (10.0.1.2 IGMPv3|fe80::2 MLDv2), from .*, left at ' 2
