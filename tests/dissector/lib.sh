# shellcheck shell=bash
# Sets up a test that is run as TEST BUILD_FOLDER MSNIP: installs the plugin in a scratch folder,
# goes there, and gives ways to run Wireshark's programs with it.

set -euo pipefail
# shellcheck disable=SC2034
{
  here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
  samples=$here/../../pcaps
  msnip=$(readlink -f "$2")
}

# Root gets no plugins of its own choosing, and the user that stands in for it may be unable to
# read the checkout.
work=$(mktemp -d -p /tmp)
trap 'rm -rf "$work"' EXIT
umask 022
chmod 755 "$work"
DESTDIR=$work cmake --install "$1" --component plugin --prefix /usr >/dev/null
cd "$work"
plugin=$(find "$work" -path '*/wireshark/plugins/*.*/epan/msnip.so')
plugins=${plugin%/*/epan/msnip.so}

# Without its data files Wireshark starts sooner.
launcher=(env "HOME=$work" "XDG_CONFIG_HOME=$work" "WIRESHARK_DATA_DIR=$work" LC_ALL=C.UTF-8)
((EUID != 0)) || launcher=(setpriv --reuid=65534 --regid=65534 --clear-groups "${launcher[@]}")
# A sanitizer's runtime has to be loaded before the program that loads the plugin.
runtime=$(ldd "$plugin" | awk '/libasan/ { print $3 }')
if [[ $runtime ]]; then
  launcher+=("LD_PRELOAD=$runtime libstdc++.so.6" ASAN_OPTIONS=detect_leaks=0)
fi

with_plugin() { "${launcher[@]}" "WIRESHARK_PLUGIN_DIR=$plugins" "$@"; }
without_plugin() { "${launcher[@]}" "WIRESHARK_PLUGIN_DIR=$work/none" "$@"; }

# fields 'FIELD...' TSHARK_ARGS...: a line for each frame, with ; between fields and | between values.
fields() {
  local names
  read -ra names <<<"$1"
  with_plugin tshark -n -T fields -E 'separator=;' -E 'aggregator=|' "${names[@]/#/-e}" "${@:2}"
}

failures=0

# expect WHAT EXPECTED ACTUAL
expect() {
  [[ $2 != "$3" ]] || return 0
  echo "FAILED: $1"
  diff --label expected --label actual -u <(echo "$2") <(echo "$3") || true
  failures=$((failures + 1))
}
