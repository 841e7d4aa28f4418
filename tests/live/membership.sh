#!/bin/bash
# msnip test member against the kernel, and msnip test querier against the Linux bridge and
# msnip router.
# shellcheck source=tests/live/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=scripts/stacks.sh
source "$repository/scripts/stacks.sh"
isolate "$0"

# A loaded machine reacts late.
patient=(--reaction-time 2s --tolerance 500ms)
members=(kernel-igmpv3 kernel-mldv2 channel-igmpv3)
for name in "${members[@]}"; do
  test_stack "$name" "${patient[@]}" \
    --case '*.query.group,*.ignore.checksum,*.change.leave,*.older.fall-back'
done
queriers=(bridge-igmpv3 bridge-mldv2)
for name in "${queriers[@]}"; do
  # The bridge is known to get the addresses of its group Queries wrong.
  test_stack "$name" "${patient[@]}" --ignore msg.source,msg.destination \
    --case '*.leave.group,*.include.block,*.ignore.checksum'
done

node router
cable here test0 router eth0
number here test0 1 2
number router eth0 1 5
begin router router "$MSNIP" router -i eth0 --igmp-version 2
await printed router 'router on'
run older 0 test querier -i test0 "${patient[@]}" --case '*.leave.group,*.include.block'
expect older 'the device speaks IGMPv2'

for name in "${members[@]}"; do
  finish "$name" 0
  expect "$name" '^PASS: .*4 passed, 0 failed, 0 inconclusive'
done
for name in "${queriers[@]}"; do
  finish "$name" 0
  expect "$name" '^PASS: .*3 passed, 0 failed, 0 inconclusive'
done
