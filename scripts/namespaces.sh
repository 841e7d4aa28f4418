# shellcheck shell=bash
# Small networks for the demonstration and the live tests. They need no root, touch none of this
# machine's interfaces, and end with the script.

# Where msnip host sends its data.
# shellcheck disable=SC2034
data_port=50000

# isolate SCRIPT ARGS...: runs the script again in user, network and PID namespaces of its own, and
# there in an empty folder. It exits with 77 where namespaces are not allowed.
isolate() {
  local enter=(unshare --user --map-root-user --net --pid --kill-child --mount-proc)
  if [[ $$ == 1 && -n ${MSNIP_LAB-} ]]; then
    cd "$MSNIP_LAB" || exit
    return
  fi
  export PATH=$PATH:/usr/sbin:/sbin
  if ! "${enter[@]}" sh -c 'ip link add type veth && ip link add type bridge'; then
    echo "skipped: this needs iproute2, and a system that allows user namespaces" >&2
    exit 77
  fi
  MSNIP_LAB=$(mktemp -d)
  export MSNIP_LAB
  "${enter[@]}" bash "$(readlink -f "$1")" "${@:2}" &
  trap 'kill -KILL $! 2>/dev/null || true; rm -rf "$MSNIP_LAB"' EXIT
  wait $!
  exit
}

# die TEXT: fails, and shows what the nodes have printed.
die() {
  echo "FAILED: $*" >&2
  tail --verbose --lines=40 -- *.log >&2
  exit 1
}

# await COMMAND...: waits until the command succeeds.
await() {
  local end=$((SECONDS + 60))
  until "$@"; do
    ((SECONDS < end)) || die "gave up waiting for: $*"
    sleep 0.1
  done
}

# printed NAME PATTERN [COUNT]: whether so many lines of NAME.log match.
printed() {
  [[ -f $1.log ]] && (($(grep -cE -- "$2" "$1.log") >= ${3:-1}))
}

declare -A node_pid=([here]=1) job_pid

# node NAME: makes a network namespace. The script's own is called "here".
node() {
  unshare --net sleep infinity &
  node_pid[$1]=$!
  await test ! "/proc/$!/ns/net" -ef /proc/1/ns/net
}

# on NODE COMMAND...
on() {
  nsenter --net="/proc/${node_pid[$1]}/ns/net" "${@:2}"
}

# begin NAME NODE COMMAND...: runs the command in the background, with its output in NAME.log.
begin() {
  nsenter --net="/proc/${node_pid[$2]}/ns/net" "${@:3}" >"$1.log" 2>&1 &
  job_pid[$1]=$!
}

# finish NAME STATUS [SIGNAL]: waits for a command of begin, which must exit with this status.
finish() {
  local status=0
  [[ -z ${3-} ]] || kill -s "$3" "${job_pid[$1]}"
  wait "${job_pid[$1]}" 2>/dev/null || status=$?
  ((status == $2)) || die "$1 exited with $status, not $2"
}

# cable NODE INTERFACE NODE INTERFACE: joins two nodes with a veth pair.
cable() {
  ip link add "$2" netns "${node_pid[$1]}" type veth peer name "$4" netns "${node_pid[$3]}"
  on "$1" ip link set "$2" addrgenmode none
  on "$3" ip link set "$4" addrgenmode none
  on "$1" ip link set "$2" up
  on "$3" ip link set "$4" up
}

# number NODE INTERFACE NET HOST: gives the addresses 10.0.NET.HOST, 2001:db8:NET::HOST and
# fe80::HOST.
number() {
  on "$1" ip -batch - <<END
address add 10.0.$3.$4/24 dev $2
address add 2001:db8:$3::$4/64 dev $2 nodad
address add fe80::$4/64 dev $2 nodad
END
}
