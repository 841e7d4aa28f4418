#!/bin/bash
# The installed man page and completion cover every command and option that the help names.
# shellcheck source=tests/package/lib.sh
source "$(dirname "$(readlink -f "$0")")/lib.sh"
need man

cmake --install "$build" --prefix "$work" >/dev/null
PATH=$work/bin:$PATH

LC_ALL=C.UTF-8 MANWIDTH=80 man --warnings=w --local-file share/man/man1/msnip.1 >page 2>warnings
[[ ! -s warnings ]] || fail "$(<warnings)"
page=$(tr -s ' \n' ' ' <page)
[[ $page == *"$(msnip --version)"* ]] || fail "the man page has no version"

# shellcheck source=cli/manual/template/msnip.bash
source share/bash-completion/completions/msnip
# The real one works only while a line is being edited.
compopt() { COMPREPLY=("(bash's $2)"); }

# offers WORD...: what is offered for the last word after msnip.
offers() {
  COMP_WORDS=(msnip "$@")
  COMP_CWORD=$#
  _msnip
  echo "${COMPREPLY[*]}"
}

# expect OFFERS WORD...
expect() {
  [[ $(offers "${@:2}") == "$1" ]] || fail "msnip ${*:2}: '$(offers "${@:2}")', not '$1'"
}

mapfile -t commands < <(msnip --help | sed -nE '/^Commands:/,/^$/s/^  ([a-z]+) .*/\1/p')
expect "${commands[*]} --help --version" ''
for command in "${commands[@]}"; do
  msnip "$command" --help >usage
  example=$(sed -nE '/^Examples?:/{n; s/^  //p}' usage)
  [[ $example == *"msnip $command"* ]] || fail "$command --help has no example"
  [[ $page == *"$example"* ]] || fail "the man page lacks: $example"
  mapfile -t options < <(sed -nE 's/^  (-., |    )(--[a-z0-9-]+).*/\2/p' usage)
  for option in "${options[@]}"; do
    [[ $page == *" $option "* ]] || fail "the man page lacks $option"
  done
  diff <(printf '%s\n' --help "${options[@]}" | sort) <(offers "$command" - | tr ' ' '\n' | sort)
done

expect "json junit" check --format j
expect html check -f h
expect html check --format = h
expect "text json junit html" check --format =
expect "idmr-00 idmr-01" decode --draft i
expect report.holdtime rules report.holdtim
expect report.holdtime check --ignore report.holdtim
expect "router host member querier" test ''
expect router.table.first-his test --case router.table.f
expect "(bash's default)" check ''
expect "(bash's default)" check --strict ''
expect "(bash's default)" simulate -o ''
expect "" check --robustness ''
expect "" unknown ''
[[ ! -d /sys/class/net/lo || " $(offers host --interface l) " == *" lo "* ]] || fail "lo is not offered"
