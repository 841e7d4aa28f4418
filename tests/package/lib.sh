# shellcheck shell=bash
# Sets up a test that is run as TEST BUILD_FOLDER, and goes to a scratch folder.

set -euo pipefail
# shellcheck disable=SC2034
{
  repository=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../..")
  build=$(readlink -f "$1")
}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

need() {
  command -v "$1" >/dev/null && return
  echo "SKIPPED: $1 is not installed"
  exit 77
}

# finds_holdtime COMMAND...: given the MRD6 capture, it names that router's fault and exits with 1.
finds_holdtime() {
  local status=0
  "$@" "$repository/pcaps/mrd6-source-link.pcap" >findings || status=$?
  ((status == 1)) || fail "$* exited with $status"
  grep -qF report.holdtime findings || fail "$* missed report.holdtime"
}
