#!/bin/bash
# msnip test against msnip router and msnip host. FULL=1 runs every case.
# shellcheck source=tests/live/lib.sh
source "$(dirname "$0")/lib.sh"
isolate "$0"

node device
node switch
for net in 1 2 3 4 5 6 7 8 9; do
  if ((net <= 4)); then
    # These go through a Linux bridge as it comes, which snoops.
    on switch ip link add "lan$net" up type bridge
    cable here "test$net" switch "near$net"
    cable device "eth$net" switch "far$net"
    for port in near far; do on switch ip link set "$port$net" master "lan$net"; done
  else
    cable here "test$net" device "eth$net"
  fi
  number here "test$net" "$net" 2
  number device "eth$net" "$net" 1
done

router_cases=(--case 'router.format.*,router.table.first-his,router.table.join,*.many-groups')
host_cases=(--case 'host.table.hold,host.format.checksum')
[[ -z ${FULL-} ]] || router_cases=() host_cases=()

begin router4 device "$MSNIP" router -i eth1
begin router6 device "$MSNIP" router -i eth2 -i eth8
begin host4 device "$MSNIP" host -i eth3 -g 232.1.1.1 --data-interval 50ms
begin host6 device "$MSNIP" host -i eth4 -g ff3e::8000:1 --data-interval 50ms
begin faulty device "$MSNIP" router -i eth5 --robustness 3
begin doomed device "$MSNIP" router -i eth9
for name in router4 router6 host4 host6 faulty doomed; do await printed "$name" ' on eth'; done

# suite NAME NET ARGS...
suite() {
  begin "$1" here "$MSNIP" test "${@:3}" -i "test$2" --write "$1.pcap"
}
# A loaded machine reacts late.
patient=(--reaction-time 2s --tolerance 500ms)
suite test-router4 1 router "${router_cases[@]}" "${patient[@]}" -o - -o junit.xml -o report.html
suite test-router6 2 router "${router_cases[@]}" "${patient[@]}" --family ipv6 \
  --receiver-interface test8
suite test-host4 3 host "${host_cases[@]}" "${patient[@]}" -g 232.1.1.1
suite test-host6 4 host "${host_cases[@]}" "${patient[@]}" -g ff3e::8000:1
suite test-faulty 5 router --case '*.transmit-repeats' --robustness 2 --report-interval 1s
suite test-silent 6 router --format json
suite test-ended 7 host -g 232.1.1.1
suite test-doomed 9 router --skip '*.many-groups' "${patient[@]}"

await printed test-ended testing
finish test-ended 2 INT
expect test-ended 'interrupted'
await printed doomed 'HOLD'
finish doomed 137 KILL
finish test-silent 3
expect test-silent 'no querier'
expect test-silent '"verdict": "inconclusive"' 20
expect_no test-silent '"verdict": "pass"'
finish test-faulty 1
expect test-faulty 'TRANSMIT came 3 times, and the robustness is 2'
finish test-doomed 2
expect test-doomed '^msnip: INCOMPLETE.* 0 failed.*stopped answering'

for name in test-router4 test-router6 test-host4 test-host6; do
  finish "$name" 0
done
for name in test-host4 test-host6; do expect "$name" '^PASS: .* 0 failed, 0 inconclusive'; done
for name in test-router4 test-router6; do
  expect "$name" '^PASS: .* 0 failed, 1 inconclusive'
  expect "$name" '^inconclusive router.format.six-bytes'
  expect "$name" 'an HIS of 6 bytes was lost'
done
expect test-router4 'from 10.0.1.192 to 10.0.1.2[0-9]+; saving to test-router4.pcap'
grep -q 'name="router.format.checksum"' junit.xml || die "the JUnit report lacks a case"
grep -q router.format.checksum report.html || die "the HTML report lacks a case"
[[ -z $(on device ip -6 route show default) ]] || die "the tester became a default router"

# The capture holds the tester's invalid messages, which the test did not hold against the device.
run saved 1 check test-router4.pcap
expect saved '^error msg.checksum: 10.0.1.(19|2)[0-9]+'
