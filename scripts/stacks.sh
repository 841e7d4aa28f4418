# shellcheck shell=bash
# shellcheck disable=SC2154  # namespaces.sh sets node_pid and data_port
# Real IGMP and MLD stacks to test, on the networks of namespaces.sh. Each function takes a name and
# a version such as igmpv3. It puts the device at the other end of eth0 in the node NAME, and sets
# `suite` to the arguments of msnip test.

# test_stack NAME FLAGS...: begins the suite against a stack, such as kernel-igmpv3. Its files are
# NAME.log, NAME.json and NAME.pcap.
test_stack() {
  local name=$1 version=${1##*-} suite=() family=ipv4 group=239.1.1.1 source=198.51.100.7
  [[ $version == igmp* ]] || family=ipv6 group=ff1e::1 source=2001:db8:7::7
  node "$name"
  "stack_${name%-*}" "$name" "$version"
  number "$name" eth0 1 2
  begin "$name" "$name" "$MSNIP" test "${suite[@]}" -i eth0 --family "$family" \
    --write "$name.pcap" -o - -o "$name.json" "${@:2}"
}

# as_member NAME: the script NAME.sh makes the device join and leave.
as_member() {
  MSNIP_ACTION="join" sh "$1.sh"
  suite=(member --group "$group" --command "sh $1.sh")
}

linux_host() {
  node "$1.device"
  cable "$1" eth0 "$1.device" eth1
  number "$1.device" eth1 1 5
  local knob=ipv4/conf/eth1/force_igmp_version
  [[ $family == ipv4 ]] || knob=ipv6/conf/eth1/force_mld_version
  [[ $2 == igmpv3 || $2 == mldv2 ]] || on "$1.device" tee "/proc/sys/net/$knob" <<<"${2: -1}" >/dev/null
  on_device="nsenter --net=/proc/${node_pid[$1.device]}/ns/net"
}

# The kernel, as a member for every source.
stack_kernel() {
  linux_host "$@"
  local length=32
  [[ $family == ipv4 ]] || length=128
  cat >"$1.sh" <<END
[ \$MSNIP_ACTION = join ] && verb=add || verb=delete
$on_device ip address \$verb $group/$length dev eth1 autojoin
END
  as_member "$1"
}

# The kernel, as a member for one source.
stack_channel() {
  linux_host "$@"
  cat >"$1.sh" <<END
[ \$MSNIP_ACTION = join ] || exec kill \$(cat $1.pid)
$on_device "$RECEIVER" eth1 $source $group $data_port &
echo \$! >$1.pid
END
  as_member "$1"
}

add_tap() {
  on "$1" ip tuntap add eth0 mode tap
  on "$1" ip link set eth0 addrgenmode none
  on "$1" ip link set eth0 up
}

has_carrier() { [[ $(on "$1" ip link show eth0) == *LOWER_UP* ]]; }

stack_lwip() {
  add_tap "$1"
  mkfifo "$1.fifo"
  # Open for writing too, so that it never reads the end.
  begin "$1.device" "$1" env PRECONFIGURED_TAPIF=eth0 sh -c "exec ./lwip_member $group <>$1.fifo"
  await has_carrier "$1"
  echo "echo \$MSNIP_ACTION >$1.fifo" >"$1.sh"
  as_member "$1"
}

# The queriers have an interval of 20 s and a response time of 2 s, which shortens the slow cases.
stack_bridge() {
  local versions=(mcast_igmp_version "${2: -1}")
  [[ $family == ipv4 ]] || versions=(mcast_mld_version "${2: -1}")
  node "$1.device"
  cable "$1" eth0 "$1.device" eth1
  on "$1.device" ip -batch - <<END
link add lan type bridge mcast_query_use_ifaddr 1 ${versions[*]} mcast_query_interval 2000 \
  mcast_startup_query_interval 500 mcast_query_response_interval 200 \
  mcast_membership_interval 4200 mcast_querier_interval 4100
link set lan addrgenmode none
link set eth1 master lan
link set lan up
END
  number "$1.device" lan 1 5
  on "$1.device" ip link set lan type bridge mcast_querier 1
  suite=(querier)
}

# FRR needs multicast routing, so it runs in a kernel of its own, which sees our files read-only.
stack_frr() {
  add_tap "$1"
  cat >"$1.conf" <<END
interface eth0
 ip pim
 ip igmp
 ip igmp version ${2: -1}
 ip igmp query-max-response-time 20
 ip igmp query-interval 20
END
  cat >"$1.init" <<END
#!/bin/sh
export PATH=/usr/lib/frr:/usr/sbin:/usr/bin:/sbin:/bin
mount -t proc proc /proc
mount -t tmpfs run /run
mount -t tmpfs tmp /var/tmp
mkdir -m 777 /run/frr
cp $PWD/$1.conf /run/frr/pimd.conf
ip link set lo up
ip link set eth0 up
ip address add 10.0.1.5/24 dev eth0
zebra --daemon -f /dev/null
exec pimd -f /run/frr/pimd.conf --log stdout
END
  chmod +x "$1.init"
  begin "$1.device" "$1" linux.uml mem=192M "uml_dir=$PWD" root=/dev/root rootfstype=hostfs \
    rootflags=/ ro "init=$PWD/$1.init" con=null con0=null,fd:1 eth0=tuntap,eth0,02:00:00:00:00:05
  await speaks_igmp "$1"
  suite=(querier)
}

# speaks_igmp NODE: whether a Query comes within a few seconds.
speaks_igmp() {
  [[ $(on "$1" "$MSNIP" decode -i eth0 --duration 3s --protocol igmp 2>&1) == *Query* ]]
}
