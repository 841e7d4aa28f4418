#!/bin/bash
# behaviour.sh BUILD_FOLDER MSNIP: what the plugin shows of messages.jsonl, and how it is set up.
# shellcheck source=tests/dissector/lib.sh
source "$(dirname "$0")/lib.sh"

"$msnip" encode "$here/messages.jsonl" --output messages.pcap
cp "$(find "$samples" -name mrd6-source-link.pcap)" mrd6.pcap
# from_hex FILE TEXT2PCAP_ARGS... takes one frame a line.
from_hex() {
  sed 's/ //g; s/../ &/g; s/^/0000/' | text2pcap -q "${@:2}" - "$1" >/dev/null 2>&1
  [[ $(capinfos -T -r -c "$1" | cut -f 2) != 0 ]]
}

expect "Wireshark knows what kind of plugin it is" dissector \
  "$(with_plugin tshark -G plugins | grep ^msnip | grep -o dissector)"
expect "it loads no capture library" "" "$(readelf --dynamic "$plugin" | grep -E 'pcap|tins|archive')"

expect "the built-in dissector's fields, and the generated ones" "\
1;0x23;1;121;;;;232.0.0.0;8;idmr-00 or idmr-01;;;;
2;0x24;;121;121;0;;;;idmr-00 or idmr-01;3;;;
3;0x25;2;;;;1|2;232.1.1.1|232.1.1.2;;idmr-00 or idmr-01;;2;0.250000000;Transmit|Hold
4;0x24;;121;121;;;;;idmr-00 to magma-06;;;;
6;;;;;;;;;magma-01 or magma-02;;;;
10;0x25;2;115;115;;1;232.1.1.1;;magma-01 to magma-06;;;;" \
  "$(fields "frame.number $(echo msnip.{type,count,holdtime,holdtime16,genid,rec_type,maddr,netmask} \
    msnip.{revision,response_in,response_to,response_time,state})" -2 -r messages.pcap -Y msnip)"

expect "router discovery, beside ICMPv6's own fields, and DWR" "\
5;0x24;20;3;1|3|4;125;232.0.0.0;;;;;;;
7;0x97;20;;;125;;151;;;;;;
8;;;;;;;;239.1.0.0;ff1e::1;255.255.0.0;1;;
9;;;;;;;;239.1.1.1;;;;1;msg.checksum" \
  "$(fields "frame.number $(echo mrdisc.{type,adv_int,num_opts,option,query_int,prefix} icmpv6.type \
    dwr.{group,group6,mask,option.s,bad_checksum,rule})" -r messages.pcap -Y 'mrdisc or dwr')"

expect "each field highlights its bytes" "\
msnip 38+20
msnip.checksum 40+2
msnip.groups 42+8
msnip.maddr 46+4
msnip.groups 50+8
msnip.maddr 54+4
msnip 70+2
dwr 42+8
dwr.group 46+4" \
  "$(with_plugin tshark -n -r messages.pcap -T pdml -Y 'frame.number in {3, 6, 9}' |
    sed -En 's/.* name="(msnip|dwr|msnip.(checksum|groups|maddr)|dwr.group)" .* size="([0-9]+)" pos="([0-9]+)".*/\1 \4+\3/p')"

editcap -s 56 messages.pcap cut.pcap
expect "a message that the capture cut shows what is there, and is not blamed" \
  "Report: TRANSMIT 232.1.1.1 [cut by the capture before group at offset 16];1|2;1;;2;" \
  "$(fields '_ws.col.Info msnip.rec_type msnip.cut msnip.malformed msnip.checksum.status msnip.rule' \
    -2 -r cut.pcap -Y 'frame.number == 3')"

expect "one pass shows what a message proves alone" "10;1;1;msg.length" \
  "$(fields 'frame.number msnip.malformed msnip.error msnip.rule' -r messages.pcap -Y 'msnip.rule == "msg.length"')"

cp "$samples/faulty-router.pcap" "$samples/magma-06-ipv4.pcap" .
all=$(fields msnip.rule -2 -r faulty-router.pcap -Y msnip.rule 2>errors | tr '|' '\n' | wc -l)
shown=$(fields msnip.rule -r faulty-router.pcap -Y msnip.rule 2>>errors | tr '|' '\n' | wc -l)
with_plugin tshark -n -q -r magma-06-ipv4.pcap 2>>errors
expect "one pass says how many findings it has missed, if any, and two passes say nothing" \
  "$((all - shown)) findings with -2" "$(sed -E 's/.* show ([0-9]+ findings) .* (with -2).*/\1 \2/' errors)"

expect "a fault, and no note, is named in the Info column and colours its row" "\
4;;HIS: holdtime 121 s
9;MSNIP error;[msg.checksum] DWR Report: 239.1.1.1 [bad checksum]" \
  "$(fields 'frame.number frame.coloring_rule.name _ws.col.Info' -2 --color -r messages.pcap \
    -Y 'frame.number in {4, 9}')"
expect "the colour can be left to the colouring rules" "9;" \
  "$(fields 'frame.number frame.coloring_rule.name' -2 --color -o msnip.colorize:FALSE -r messages.pcap \
    -Y 'frame.number == 9')"

# Frames 1 to 10 are those of messages.pcap.
mergecap -a -w both.pcapng messages.pcap mrd6.pcap
# matching FILTER TSHARK_ARGS...: the frames that it finds, on one line.
matching() { fields frame.number -2 -Y "$@" | xargs; }
expect "a type's name finds it in both families, and is printed as its one number" \
  "3;0x25 10;0x25 21;0xcb 23;0xcb 34;0xcb 38;0xcb 49;0xcb 59;0xcb" \
  "$(fields 'frame.number msnip.type' -2 -r both.pcapng -Y 'msnip.type == "Report"' | xargs)"
expect "a number, and Wireshark's own name for it, finds only that number" "3 10" \
  "$(matching 'msnip.type == 0x25 or msnip.type == "Multicast Receiver Membership Report"' -r both.pcapng)"
expect "other values have names too" "3 5 6 7 8" "$(matching '
  msnip.rec_type == "Hold" or msnip.option == "MSNIP Operation" or
  (mrdisc.type == "Advertisement" and (ipv6 or mrdisc.option == "SSM Range")) or
  (dwr.type == "Report" and dwr.option == "Group Mask" and dwr.checksum.status == "Good")' -r messages.pcap)"

# Every field of IGMP and ICMPv6, but for the remark that a type cannot be decoded.
carrier_fields() {
  "$1" tshark -n -2 -r both.pcapng -T pdml |
    awk -F '"' '$2 == "num" { frame = $6 }
      $2 ~ /^(igmp|icmpv6)/ && !/undecoded/ { gsub(/ hide="yes"|\/?>$/, ""); print frame, $0 }' |
    sort
}
expect "the plugin takes no field of IGMP or ICMPv6 away" "" \
  "$(comm -23 <(carrier_fields without_plugin) <(carrier_fields with_plugin))"
expect "and so no filter, nor is a decoded type called unknown" "3 10 21 23 34 38 49 59" \
  "$(matching '(icmpv6.type == 203 or igmp.type == 0x25) and not icmpv6.undecoded.type' -r both.pcapng)"

# on INTERFACE [SECOND PACKET]: writes a capture of that interface, and prints its name.
on() {
  { (($# == 1)) || echo "$2. 0000 $(sed 's/ //g; s/../& /g' <<<"$3")"; } |
    text2pcap -q -l 101 -t %s. -N "$1" - "$1.$#.pcapng" >/dev/null 2>&1
  echo "$1.$#.pcapng"
}
section() { mergecap -I none -w section.pcapng "$@" && cat section.pcapng; }
his='4600001e 00010000 01020000 c000020a e0000016 94040000 2400db86 0079'
report='46000028 00010000 01020000 c0000201 c000020a 94040000 2501f082 00790000 01000000 e8010101'
{
  section "$(on eth1 1000 "$his")" "$(on eth2)"
  section "$(on eth2 1000 "$report")" "$(on eth1)"
  section "$(on eth2)" "$(on eth1 1000 "$report")"
} >sections.pcapng
expect "an interface keeps its name from section to section, and not its id" "1;3" \
  "$(fields 'frame.number msnip.response_in' -2 -r sections.pcapng -Y msnip.response_in)"

section "$(on eth1 1000 "$his")" "$(on eth2 1001 "$report")" >tap.pcapng
expect "a link in two parts is not judged in full" "1 2" "$(matching msnip.unjudged -r tap.pcapng)"
expect "until they are joined" "2" \
  "$(matching 'msnip.unjudged or msnip.response_to' -r tap.pcapng -o msnip.join:TRUE)"

expect "a read filter renumbers the frames, and moves no finding" $'1;2;\n2;;\n3;;1' \
  "$(fields 'frame.number msnip.response_in msnip.malformed' -2 -r messages.pcap -R 'msnip.genid or msnip.rec_type' \
    -Y 'frame.number < 3 or msnip.rule == "msg.length"')"

# An HIS with a TTL of 64: in two fragments, and then half of it quoted by an ICMP error.
from_hex fragments.pcap -l 101 <<'END'
4500001c 00012000 40020000 c000020a e0000016 2400db86 00790000
45000018 00010001 40020000 c000020a e0000016 00000000
45000034 00020000 40010000 c0000201 c000020a 0b000000 00000000 4500001c 00030000 40020000 c000020a e0000016 2400db86
END
expect "fragments are judged once whole, and a quote is not traffic" $'2;121\n3;' \
  "$(fields 'frame.number msnip.holdtime' -2 -r fragments.pcap \
    -Y 'msnip.rule == "msg.hop-limit" or (msnip.cut and not msnip.malformed and not msnip.analysis)')"

from_hex exported.pcap -P ip <<<'4500001a 00010000 40020000 c000020a e0000016 2400db86 0079'
expect "a message that is not judged says so" "121;1" "$(fields 'msnip.holdtime msnip.unjudged' -r exported.pcap)"

expect "the analysis can be turned off, and a revision pinned" "4;0;idmr-00;" \
  "$(fields 'frame.number msnip.genid msnip.revision msnip.rule' -2 -r messages.pcap \
    -o msnip.analyze:FALSE -o msnip.draft:idmr-00 -Y 'frame.number == 4 or msnip.analysis or msnip.unjudged')"

expect "timers can be given, in seconds or with a unit" $'8\n12\n38\n48' \
  "$(fields frame.number -2 -r mrd6.pcap -o msnip.robustness:3 -o msnip.his_interval:1m -o msnip.tolerance:0.25 \
    -Y 'msnip.rule == "his.holdtime"' 2>&1)"

"$msnip" encode "$here/messages.jsonl" --igmp-his 0x77 --dwr-port 6440 --output moved.pcap
expect "code points can be moved, and a bad preference is named" "\
tshark: The preference msnip.igmp_map is ignored: it takes a whole number from 1 to 255, not \"256\".
1;MSNIP
2;MSNIP
9;DWR" \
  "$(fields 'frame.number _ws.col.Protocol' -2 -r moved.pcap \
    -Y 'frame.number in {1, 9} or (frame.number == 2 and msnip.type == "HIS")' \
    -o msnip.igmp_his:0x77 -o msnip.dwr_port:6440 -o msnip.igmp_map:256 2>&1)"

expect "the statistics count messages by node and findings by rule" $'HIS 4\nReport 6\nmsg.hop-limit 6' \
  "$(with_plugin tshark -n -q -2 -r mrd6.pcap -z msnip,tree |
    awk '$1 ~ /^(HIS|Report|msg.hop-limit)$/ { print $1, $2 }' | sort)"

# IGMP of every version, DVMRP, an unknown type, and DNS from port 644.
from_hex igmp.pcap -l 101 <<'END'
4500001c 00010000 01020000 c0000201 e0000001 1164ee9b 00000000
4500001c 00010000 01020000 c000020a ef010101 1600f9fc ef010101
45000024 00010000 01020000 c000020a e0000016 2200e9fb 00000001 04000000 ef010101
45000020 00010000 01020000 c0000201 e0000004 13010000 000eff03 00000001
4500001c 00010000 01020000 c0000201 c000020a 26000000 00000000
45000028 00010000 40110000 c0000201 c000020a 00350284 00140000 12348180 00000000 00000000
END
mergecap -a -w other.pcapng igmp.pcap mrd6.pcap
other=(tshark -n -2 -V -r other.pcapng -Y 'not icmpv6.type in {151, 202, 203} and (ip or icmpv6)')
expect "other IGMP and ICMPv6 is dissected as without the plugin" \
  "$(without_plugin "${other[@]}")" "$(with_plugin "${other[@]}" -o msnip.analyze:FALSE)"

mergecap -a -w members.pcapng "$samples/igmp-deaf-host.pcap" "$samples/mld-lwip.pcap"
members=(tshark -n -2 -P -V -r members.pcapng)
expect "IGMP and MLD are not judged unasked" "$(without_plugin "${members[@]}")" "$(with_plugin "${members[@]}")"
expect "when asked, their faults are named on Wireshark's own frames" $'ICMPv6\nIGMP' \
  "$(fields '_ws.col.Protocol _ws.col.Info' -2 -o msnip.protocol:igmp,mld -r members.pcapng -Y msnip.rule |
    sed -nE 's/(v[123])?;\[.*//p' | sort -u)"

# sharkd keeps a capture open, as the graphical program does.
request() { jq -nc --arg method "$1" "{jsonrpc: \"2.0\", id: 1, \$method, params: $2}"; }
load() { request load "{file: \"$work/$1\"}"; }
list() { request frames "{filter: \"$1\", column0: \"msnip.rule:0\", column1: \"msnip.genid:0\", column2: \"msnip.state:0\"}"; }
{
  load messages.pcap && list msnip
  request frame '{frame: 10, proto: true}' && request frame '{frame: 2, proto: true}' && list '(msnip)'
  load mrd6.pcap && load messages.pcap && list '((msnip))'
} | with_plugin sharkd - 2>/dev/null | jq -c '.result | arrays | map(.c)' >lists
expect "revisiting, filtering and opening other files change nothing" "3 1" \
  "$(grep -c msg.length lists) $(sort -u lists | wc -l)"

((failures == 0))
