#!/bin/bash
# samples.sh BUILD_FOLDER MSNIP [CAPTURE...]: on every sample capture, tshark's fields equal those of
# `msnip decode`, and its findings and excuses those of `msnip check`. Both judge every protocol,
# or those that MSNIP_PROTOCOL lists.
# shellcheck source=tests/dissector/lib.sh
source "$(dirname "$0")/lib.sh"

captures=("${@:3}")
((${#captures[@]})) || mapfile -t captures < <(find "$samples" -name '*.pcap*' | sort)

protocol=${MSNIP_PROTOCOL:-all}

compare() { jq -rn -L "$here" "${@:2}" "include \"compare\"; $1"; }
columns=$(compare 'columns | join(" ")')

# Starting tshark takes far longer than reading a sample, so several run at once.
read_with_tshark() {
  install --mode=644 "${captures[$1]}" "$1.capture"
  # A capture that ends inside a packet makes tshark fail, after it has printed the rest.
  fields "$columns" -E separator=/t -2 -o "msnip.protocol:$protocol" -r "$1.capture" 2>"$1.errors" |
    compare '[inputs] | from_tshark' -R >"$1.lines" || true
}
for i in "${!captures[@]}"; do
  ((i < $(nproc))) || wait -n || true
  read_with_tshark "$i" &
done
wait

for i in "${!captures[@]}"; do
  expected=$({
    "$msnip" decode --format json "${captures[i]}" 2>/dev/null
    "$msnip" check --protocol "$protocol" --format json "${captures[i]}" || (($? != 2))
  } | compare '[inputs] | from_msnip')
  expect "${captures[i]}" "$expected" "$(cat "$i.lines" && sed '/cut short in the middle/d; /^$/d' "$i.errors")"
done

lines=$(cat ./*.lines | wc -l)
echo "$lines messages, findings and excuses in ${#captures[@]} captures compared, $failures captures differ"
((lines > 0 && failures == 0))
