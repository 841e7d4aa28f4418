# Brings what tshark and msnip say of one capture into the same form: a line for each message,
# each finding and each excuse.

# The filter fields that a message of `msnip decode` must show as.
def message_fields:
  def each(f): [f | select(. != null) | tostring];
  def family(colons): select(. != null and contains(":") == colons);
  def ranges: .options[]? | (.ranges, .fixed_ranges)[]?;
  if .type | IN("his", "report", "range-map") then {
    "msnip.holdtime": each(.holdtime),
    "msnip.genid": each(.genid),
    "msnip.rec_type": each(.records[]?.type | {transmit: 1, hold: 2}[tostring] // .),
    "msnip.maddr": each(.records[]?.group, .ranges[]?.prefix | family(false)),
    "msnip.maddr6": each(.records[]?.group | family(true)),
    "msnip.netmask": each(.ranges[]?.mask_length),
    "msnip.trailing": each(.trailing),
    "msnip.checksum.status": each({bad: 0, good: 1}[.checksum_status] // 2)
  } elif .type | IN("advertisement", "solicitation", "termination") then {
    "mrdisc.adv_int": each(.interval),
    "mrdisc.prefix": each(ranges.prefix),
    "mrdisc.netmask": each(ranges.mask_length)
  } elif .type == "nd-advertisement" then {
    "msnip.option": each(.options[]? | select(.kind == "operation") | 253)
  } elif .type == "dwr" then {
    "dwr.type": each(.dwr_type | {query: 0, report: 1, leave: 2, "non-authoritative-leave": 3}[tostring] // .),
    "dwr.response_time": each(.response_time),
    "dwr.query_interval": each(.query_interval),
    "dwr.robustness": each(.robustness),
    "dwr.priority": each(.priority),
    "dwr.group": each(.items[]?.group | family(false)),
    "dwr.group6": each(.items[]?.group | family(true))
  } else {} end;

def columns:
  ["frame.number", "_ws.col.Protocol", "_ws.col.Info", "msnip.rule", "msnip.rule.subject",
   "_ws.expert.message", "_ws.expert.severity", "msnip.excuse", "msnip.excuse.subject"]
  + [("his", "advertisement", "nd-advertisement", "dwr") as $type
     | {$type, checksum_status: ""} | message_fields | keys[]];

# Of a broken message the plugin shows more than its whole items, so only the summary is compared.
def message_line($frame; $summary):
  (if $summary | test(" at offset ") then {} else map_values(select(length > 0)) end) as $fields
  | select($summary != "" or $fields != {})
  | "\($frame) \($summary) \([$fields | to_entries[] | "\(.key)=\(.value | join("|"))"] | sort | join(" "))";

def finding_line: "\(.rule) \(.subject) \(.severity) x\(.count) \(.frames)";

def excuse_lines:
  group_by([.rule, .subject])[]
  | "excused \(.[0].rule) \(.[0].subject) x\(map(.count) | add) \(map(.frames[]) | unique[:10])";

# Takes the lines of `msnip decode` and the object of `msnip check`.
def from_msnip:
  (.[] | select(.type) | . as $message | message_fields | select(. != {})
   | message_line($message.frame; $message | if .type == "nd-advertisement" then "" else .summary end)),
  ([.[].findings[]? | finding_line] | sort[]),
  # A finding that was excused only in the end is listed twice, and the plugin shows it as the note.
  (.[] | select(.excuses) | (.findings | map(select(.severity == "note") | {rule, subject, frames})) as $notes
   | .excuses | map(select({rule, subject, frames} | IN($notes[]) | not)) | excuse_lines);

# Takes the lines of tshark's columns.
def from_tshark:
  map([columns, split("\t")] | transpose | map({key: .[0], value: (.[1] // "" | split("|"))}) | from_entries)
  | (.[] | .["frame.number"][0] as $frame
     | (if .["_ws.col.Protocol"][0] | IN("MSNIP", "MRDISC", "DWR")
        then .["_ws.col.Info"][0] | sub("^(\\[[^]]*\\] )+"; "") else "" end) as $summary
     | delpaths(columns[:9] | map([.])) | message_line($frame; $summary)),
    ([.[] | (.["frame.number"][0] | tonumber) as $frame
      | [[.["_ws.expert.message"], .["_ws.expert.severity"]] | transpose[]
         | select(.[0] | test("^[a-z]+\\.[a-z0-9-]+: ")) | .[1] | tonumber] as $severities
      | [.["msnip.rule"], .["msnip.rule.subject"], $severities] | transpose[]
      | {$frame, rule: .[0], subject: .[1], severity: .[2]}]
     | group_by([.rule, .subject])
     | map(.[0] + {count: length, frames: (map(.frame) | unique[:10]),
                   severity: ({"4": "note", "6": "warning", "8": "error"}[map(.severity) | max / 1048576 | tostring])}
           | finding_line)
     | sort[]),
    ([.[] | (.["frame.number"] | map(tonumber)) as $frames
      | [.["msnip.excuse"], .["msnip.excuse.subject"]] | transpose[]
      | {$frames, rule: .[0], subject: .[1], count: 1}] | excuse_lines);
