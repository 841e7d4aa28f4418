# shellcheck shell=bash
# What the tests in bash share. Source it first.

set -euo pipefail
# shellcheck disable=SC2034
repository=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../..")

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# need PROGRAM...: skips the test unless all are installed.
need() {
  local program
  for program in "$@"; do
    command -v "$program" >/dev/null && continue
    echo "SKIPPED: $program is not installed"
    exit 77
  done
}

# Goes to an empty folder, `work`, which ends with the test.
enter_scratch() {
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  cd "$work"
}
