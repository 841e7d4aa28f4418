#!/bin/bash
# What msnip replay sends, msnip check and msnip decode find with --interface.
# shellcheck source=tests/live/lib.sh
source "$(dirname "$0")/lib.sh"
isolate "$0"

node far
cable here near far eth0
number far eth0 1 2
capture=$repository/pcaps/mrd6-source-link.pcap

# messages FILE: each MSNIP message, without its frame number and time.
messages() {
  "$MSNIP" decode "$1" | sed -nE 's/^ *[0-9]+ +[0-9.]+ +(.*(HIS|Report: [TH]).*)/\1/p'
}

begin check far "$MSNIP" check -i eth0 --write heard.pcap
begin filtered far "$MSNIP" check -i any --filter igmp
begin decode far "$MSNIP" decode -i eth0 --protocol msnip
await printed check listening
await printed filtered listening
await printed decode listening
run replay 0 replay "$capture" -i near --speed max
expect replay 'sent ([0-9]+) of \1 messages'

# The finding is printed while the check still runs.
await printed check '^[0-9:.]+ error msg.source'
finish check 1 INT
expect check '^FAIL'
finish filtered 3 TERM
await printed decode 'Report: TRANSMIT ff3e::8000:1'
finish decode 0 INT
[[ -n $(messages "$capture") ]] || die "the capture shows no messages"
diff <(messages "$capture") <(messages heard.pcap) || die "other messages arrived than were saved"

# One node's messages, with their timing.
begin host far "$MSNIP" host -i eth0 -g 232.1.1.1 --duration 1500ms --write host.pcap
finish host 0
begin check far "$MSNIP" check -i eth0 --write again.pcap --format json
await printed check listening
run replay 0 replay host.pcap -i near --from 10.0.1.2
finish check 0 TERM
expect check '"msnip": 2'
"$MSNIP" decode again.pcap | awk '/HIS/ { gap = $2 - last; last = $2 } END { exit gap < 0.5 }' ||
  die "the HISs lost their spacing"
run nobody 3 replay host.pcap -i near --from 10.0.1.99
expect nobody 'no signalling from 10.0.1.99'

# A tap gives each direction an interface of its own.
cable here near2 far eth1
begin tap far "$MSNIP" check -i eth0 -i eth1 --join
await printed tap listening
run replay 0 replay "$capture" -i near --speed max --from 2001:db8:1::10
run replay 0 replay "$capture" -i near2 --speed max --from 2001:db8:1::1
await printed tap 'error msg.source'
finish tap 1 INT
expect tap '"eth." and "eth." were joined as one link'

# MRD6's own messages. It advertises no range, so a host obeys it only if it is given one.
source_words=(host -i eth0 -g ff3e::8000:1 --address 2001:db8:1::10)
number far eth0 1 10
begin plain far "$MSNIP" "${source_words[@]}"
begin ranged far "$MSNIP" "${source_words[@]}" --range ff3e::/32
for name in plain ranged; do await printed "$name" 'host on'; done
run replay 0 replay "$capture" -i near --speed max --from 2001:db8:1::1,fe80::ff:fe00:101
await printed plain '2001:db8:1::1 sends Reports for ff3e::8000:1.*--range'
await printed ranged ' stop '
expect_no plain ' stop '
expect ranged ' start '
expect_no ranged 'sends Reports'
