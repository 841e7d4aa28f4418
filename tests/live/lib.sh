# shellcheck shell=bash
# What the live tests share. CTest sets MSNIP, RECEIVER, FILTERS and EXAMPLE.

set -euo pipefail
repository=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../..")
# shellcheck source=scripts/namespaces.sh
source "$repository/scripts/namespaces.sh"

# expect NAME PATTERN [COUNT]: so many lines of NAME.log match.
expect() {
  printed "$@" || die "$1 did not print: $2"
}

# expect_no NAME PATTERN
expect_no() {
  ! printed "$@" || die "$1 printed: $2"
}

# run NAME STATUS ARGS...: runs msnip here, to its end.
run() {
  begin "$1" here "$MSNIP" "${@:3}"
  finish "$1" "$2"
}
