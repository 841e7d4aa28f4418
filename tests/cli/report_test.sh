#!/bin/bash
# report_test.sh MSNIP html|junit: reads a report with a program that users would read it with.
# shellcheck source=tests/support/script.sh
source "$(dirname "$(readlink -f "$0")")/../support/script.sh"
msnip=$1
format=$2
sample=$repository/pcaps/mrd6-source-link.pcap
enter_scratch

xpath() { xmllint --xpath "$1" report; }

check_junit() {
  need xmllint
  xmllint --noout report
  [[ $(xpath 'count(//testcase)') == $("$msnip" rules | wc -l) ]] || fail "not one case a rule"
  local pair
  for pair in tests=testcase failures=failure skipped=skipped; do
    [[ $(xpath "//testsuite/@${pair%=*} = count(//${pair#*=})") == true ]] || fail "total $pair"
  done
  [[ $(xpath 'string(//testcase[@name="report.holdtime"]/failure)') == *"55 s"* ]] ||
    fail "report.holdtime did not fail"
  [[ $(xpath 'string(//testsuite/@name)') == "$text"'\x1b\xff' ]] || fail "the name changed"
}

check_html() {
  need chromium
  local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update "--user-data-dir=$work/profile")
  if ((EUID == 0)); then flags+=(--no-sandbox); fi
  mv report report.html
  timeout 120 chromium "${flags[@]}" --dump-dom "file://$work/report.html" >dom 2>log ||
    fail "chromium: $(tail -n 3 log)"

  grep -q '<h1><b>FAIL</b>' dom || fail "no verdict"
  grep -q 'class="alarm"[^>]*>dark for [45]\.[0-9] s<' dom || fail "the dark seconds are not marked"
  grep -qF '&lt;img src=x' dom || fail "the name is not shown"
  if grep -qE '<(img|script|link|iframe)|href="[^#]' dom; then fail "it is not self-contained"; fi
  local id
  while read -r id; do
    grep -q "id=\"$id\"" dom || fail "the link to $id leads nowhere"
  done < <(grep -oP 'href="#\K[^"]+' dom)
  while read -r id; do
    grep -q "href=\"#$id\"" dom || fail "no mark leads to $id"
    grep -q "href=\"#timeline-[0-9]*-$id\"" dom || fail "$id leads to no mark"
  done < <(grep -oP '<article id="\K[^"]+' dom)
}

text=$'<img src=x>"\'&amp;]]><!--'
name=$text$'\e\xff'
cp "$sample" "$name"
status=0
"$msnip" check --protocol all --format "$format" "$name" >report || status=$?
((status == 1)) || fail "exit code $status"
if [[ $format == html ]]; then check_html; else check_junit; fi
