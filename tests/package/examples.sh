#!/bin/bash
# The installed manual's examples run on the installed samples, and its links lead somewhere.
# shellcheck source=tests/package/lib.sh
source "$(dirname "$(readlink -f "$0")")/lib.sh"

cmake --install "$build" --prefix "$work" >/dev/null
manual=$work/share/doc/msnip
cp -r "$manual/pcaps" .

# Exit code 1 is a verdict.
msnip() { "$work/bin/msnip" "$@" || (($? == 1)); }

for page in protocol checking decoding profiles scenarios dwr membership; do
  # A TOML block is a file if its first line names one. The reader's own capture is not here.
  awk '/^```/ { if (kind == "sh" && text !~ /device\.pcap|--interface/) printf "%s", text
                kind = substr($0, 4); text = file = ""; next }
       kind == "toml" && text == "" && /^# .*\.toml$/ { file = $2 }
       file != "" { print > file }
       { text = text $0 "\n" }' "$manual/$page.md" >examples
  [[ -s examples ]] || fail "$page.md has no example"
  echo "$page.md"
  # shellcheck source=/dev/null
  source examples >/dev/null
done

cd "$manual"
while IFS=: read -r page target; do
  [[ -e $target ]] || fail "$page links to $target"
done < <(grep -oP '\]\(\K(?!https?:)[^)#]+' ./*.md)
