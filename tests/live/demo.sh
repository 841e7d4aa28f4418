#!/bin/bash
# The demonstration runs, and its capture tells the whole story and has no fault.
# shellcheck source=tests/live/lib.sh
source "$(dirname "$0")/lib.sh"
isolate "$0"

"$repository/scripts/demo" demo.pcap >demo.log 2>&1 || die "the demonstration failed"
expect demo '^  PASS'
run check 0 check --strict --all-links demo.pcap

for group in 232.1.1.1 ff3e::8000:1; do
  story=$(sed -nE "s/.* (start|stop) .* $group\$/\1/p" demo.log | xargs)
  [[ $story == "start stop" ]] || die "the source of $group printed: $story"
  "$MSNIP" decode demo.pcap >decode.log
  story=$(sed -nE "s/.*(TRANSMIT|HOLD) $group.*/\1/p" decode.log | uniq | xargs)
  [[ $story == "TRANSMIT HOLD" ]] || die "the router said of $group: $story"
done
