#!/bin/bash
# Behind a Linux bridge as it comes, which snoops, the commands and the example work without flags.
# shellcheck source=tests/live/lib.sh
source "$(dirname "$0")/lib.sh"
isolate "$0"

ip link add lan up type bridge
number=0
for name in router source embedded receiver; do
  node "$name"
  cable here "to-$name" "$name" eth0
  ip link set "to-$name" master lan
  number "$name" eth0 1 $((++number))
done
on source ip route add 232.0.0.0/8 dev eth0

# The sender notes its process, and one that it leaves in the background.
cat >sender <<END
#!/bin/bash
sleep 600 &
echo \$\$ \$! >"\$MSNIP_GROUP.pid"
echo "sending from \$MSNIP_SOURCE on \$MSNIP_INTERFACE with \$1"
while sleep 0.1; do echo data >"/dev/udp/\$MSNIP_GROUP/$data_port"; done
END
chmod +x sender

# ended GROUP: whether both processes of its sender are gone.
ended() {
  local pid pids
  read -ra pids <"$1.pid"
  for pid in "${pids[@]}"; do
    ! grep -qs '^State:.[^Z]' "/proc/$pid/status" || return 1
  done
}

begin router router "$MSNIP" router -i eth0
await printed router 'router on'
# The bridge floods until the answers to the first Query are due. From then on it filters.
begin flooding here sleep 11
# shellcheck disable=SC2016
begin host source "$MSNIP" host -i eth0 -g 232.1.1.1,ff3e::8000:1 -- ./sender '$HOME; *'
begin exact receiver "$MSNIP" host -i eth0 -g 232.1.1.9,ff3e::8000:9 --exact-lengths
begin example embedded "$EXAMPLE" 10.0.1.3 232.1.1.3 "$data_port"
for source in 10.0.1.2 2001:db8:1::2 10.0.1.3; do await printed router " $source > .*HIS" 2; done
expect_no host 'start|sending'
expect_no example start

listen() {
  begin receiver4 receiver "$RECEIVER" eth0 10.0.1.2 232.1.1.1 "$data_port"
  begin receiver6 receiver "$RECEIVER" eth0 2001:db8:1::2 ff3e::8000:1 "$data_port"
  for name in receiver4 receiver6; do await printed "$name" data; done
}
begin receiver3 receiver "$RECEIVER" eth0 10.0.1.3 232.1.1.3 "$data_port"
listen
await printed receiver3 data
# shellcheck disable=SC2016
expect host '^sending from (10.0.1.2|2001:db8:1::2) on eth0 with \$HOME; \*$' 2

# HOLD ends the senders, and the next TRANSMIT starts them again.
for name in receiver3 receiver4 receiver6; do finish "$name" 143 TERM; done
await printed example stop
for group in 232.1.1.1 ff3e::8000:1; do await ended "$group"; done
expect_no host 'was to be sent'
listen

read -r pid _ <232.1.1.1.pid
kill -KILL "$pid"
await printed host 'sender was ended by signal 9 .* while 232.1.1.1 was to be sent'
await ended 232.1.1.1
finish host 0 TERM
ended ff3e::8000:1 || die "a sender outlived the host"
expect_no host 'no MSNIP router'

# The drafts' own lengths do not get through, which is why the others are padded.
expect_no router ' (10.0.1.4|2001:db8:1::4) > .*HIS'

# Once the bridge filters, a new host still finds the router at once, and hears it leave.
finish flooding 0
begin late source "$MSNIP" host -i eth0 -g 232.1.1.1,ff3e::8000:1 --hold-off 1m --write late.pcap
await printed late ' start ' 2
expect_no late 'no MSNIP router'
finish router 0 TERM
terminated() {
  "$MSNIP" decode late.pcap >decoded.log 2>&1 || true
  printed decoded '(10.0.1.1|fe80::1) > .*Termination' 2
}
await terminated

# As querier, a bridge speaks IGMPv2 unless it is told otherwise.
ip link add old up type bridge mcast_querier 1 mcast_query_interval 100 mcast_startup_query_interval 100
ip link set to-source master old
await printed late '^msnip: eth0: the querier 0.0.0.0 is older than IGMPv3'
