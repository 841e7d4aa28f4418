# shellcheck shell=bash
# Sets up a test that is run as TEST BUILD_FOLDER, and goes to a scratch folder.

# shellcheck source=tests/support/script.sh
source "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../support/script.sh"
# shellcheck disable=SC2034
build=$(readlink -f "$1")
enter_scratch

# finds_holdtime COMMAND...: given the MRD6 capture, it names that router's fault and exits with 1.
finds_holdtime() {
  local status=0
  "$@" "$repository/pcaps/mrd6-source-link.pcap" >findings || status=$?
  ((status == 1)) || fail "$* exited with $status"
  grep -qF report.holdtime findings || fail "$* missed report.holdtime"
}
