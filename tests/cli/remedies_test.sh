#!/bin/bash
# remedies_test.sh MSNIP: spoils a capture in each way that we know, does what msnip or the manual
# then advises, and expects the findings of the capture itself.
# shellcheck source=tests/support/script.sh
source "$(dirname "$(readlink -f "$0")")/../support/script.sh"
PATH=$(dirname "$(readlink -f "$1")"):$PATH
need editcap jq mergecap perl reordercap script tcpdump unzip zstd
enter_scratch
cp "$repository/pcaps/faulty-router.pcap" whole.pcap
export HOME=$work WIRESHARK_DATA_DIR=$work

findings() {
  { msnip check --format json "$@" 2>/dev/null || true; } |
    jq -c '[.verdict, (.findings[] | select(.severity != "note") | [.rule, .subject])]'
}

expected=$(findings whole.pcap)
[[ $expected == *report.holdtime* ]] || fail "the sample has lost its fault"

# judged ARGUMENT...: msnip check finds with these what it finds in the sample.
judged() {
  local found
  found=$(findings "$@")
  [[ $found == "$expected" ]] || fail "check $* gives $found"
}

# refused WORDS ARGUMENT...: msnip check exits with 2 and says WORDS. Its words are left in `said`.
refused() {
  local code=0
  said=$(msnip check "${@:2}" 2>&1) || code=$?
  [[ $code == 2 && $said == *"$1"* ]] || fail "check ${*:2} exits with $code, and says: $said"
}

# remedied WORDS FILE RESULT: the command that msnip prints for FILE makes a good RESULT.
remedied() {
  refused "$1" "$2"
  rm -f "$3"
  eval "$(sed -n '/ with: /{s/.* with: //p;q}' <<<"$said")" >/dev/null
  judged "$3"
}

# Other formats, and old variants of pcap.
for pair in snoop=Sun netmon1=Monitor netmon2=Monitor ngwsniffer_2_0=NetXRay ngsniffer=DOS \
  nettl=HP-UX visual=Visual 5views=5View lanalyzer=Wireshark \
  nokiapcap=variant rh6_1pcap=variant suse6_3pcap=variant; do
  editcap -F "${pair%=*}" whole.pcap "it's ${pair%=*}"
  remedied "${pair#*=}" "it's ${pair%=*}" converted.pcapng
done
for format in commview-ncf k12text; do
  editcap -F "$format" whole.pcap "$format"
  refused "adding -T ether" "$format"
  editcap -F pcapng -T ether "$format" converted.pcapng
  judged converted.pcapng
done

# A NetScreen firewall prints its packets, with stamps in tenths of a second.
perl -e 'read STDIN, $_, 24;
  while (read STDIN, $_, 16) {
    my ($second, $micro, $size) = unpack "VVV";
    read STDIN, $_, $size;
    printf "%d.%d: ethernet0/0(i) len=%d:%s->%s/%s\n", $second % 1e6, $micro / 1e5, $size,
      (unpack "x6 H12 X12 H12 x6 H4");
    printf "%14s%-52s%s\n", "", join(" ", unpack "(H2)*"), "." x length for unpack "(a16)*";
    print "\n";
  }' <whole.pcap >netscreen.txt
remedied NetScreen netscreen.txt converted.pcapng

# Archives.
cp whole.pcap inner.pcap
tar -czf trace.tar.gz inner.pcap
remedied archive trace.tar.gz inner.pcap
perl -MIO::Compress::Zip=zip -e 'zip "inner.pcap" => "trace.zip"'
remedied archive trace.zip inner.pcap

# Line ends: through a real terminal, and as a copy in text mode has them.
editcap -F pcapng whole.pcap whole.pcapng
script -qc 'tcpdump -r - -w - <whole.pcap' /dev/null >terminal.pcap </dev/null
remedied "line ends" terminal.pcap repaired.pcap
perl -pe 's/\n/\r\n/' <whole.pcapng >text-mode.pcapng
remedied "line ends" text-mode.pcapng repaired.pcap
perl -pe 's/\r\n/\n/' <whole.pcapng >shortened.pcapng
refused "binary mode" shortened.pcapng

# What cannot be undone has to be captured again, with -w.
tcpdump -nr - <whole.pcap >printout.txt 2>/dev/null
iconv -f latin1 -t utf-16 whole.pcap >powershell.pcap
iconv -f latin1 -t utf-8 whole.pcap >recoded.pcap
refused "tcpdump -w FILE" printout.txt
refused UTF-16 powershell.pcap
refused UTF-8 recoded.pcap
tcpdump -Z "$(id -un)" -r whole.pcap -w again.pcap 2>/dev/null
judged again.pcap

# tcpdump's own words, and a second run behind the first.
for _ in 1 2; do tcpdump -r - -w - <whole.pcap >>appended.pcap 2>&1; done
[[ $(findings appended.pcap) == *report.holdtime* ]] || fail "appended.pcap is not judged"

# A window that is too large, and any other compressed data that is refused, goes through a pipe.
zstd -q --long=28 <whole.pcap >long.zst
refused --long=31 long.zst
judged - < <(zstd -dc --long=31 long.zst)

# One direction in each file, on each interface, and in each half of a file.
tcpdump -r - -w - src host 192.0.2.1 <whole.pcap >rx.pcap 2>/dev/null
tcpdump -r - -w - not src host 192.0.2.1 <whole.pcap >tx.pcap 2>/dev/null
mergecap -I none -w tap.pcapng rx.pcap tx.pcap
judged rx.pcap tx.pcap
judged tap.pcapng
refused "give --join" - <tap.pcapng
judged --join - <tap.pcapng
judged --join rx.pcap tx.pcap
judged --join-links rx.pcap+tx.pcap rx.pcap tx.pcap
judged --join-links 'interface 0+interface 1' - <tap.pcapng
cat rx.pcap tx.pcap >both.pcap
refused "made of, with --join" both.pcap
mergecap -a -F pcap -w halves.pcap rx.pcap tx.pcap
refused reordercap halves.pcap
reordercap halves.pcap sorted.pcap >/dev/null
judged sorted.pcap
