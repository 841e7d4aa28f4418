#!/bin/bash
# installer.sh BUILD_FOLDER MSNIP: the installer notices a Wireshark that would skip the plugin.
# shellcheck source=tests/dissector/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=scripts/lib.sh
source "$here/../../scripts/lib.sh"

series=$(sdk_series)
expect "the SDK's own Wireshark draws no warning" "" "$(warn_of_other_wireshark "$series" 2>&1)"

mkdir bin
printf '#!/bin/sh\necho "Wireshark 3.6.2 (Git v3.6.2)"\n' >bin/wireshark
chmod +x bin/wireshark
expect "another one does" "warning: $work/bin/wireshark is 3.6, and only Wireshark $series loads this plugin" \
  "$(PATH=$work/bin:$PATH warn_of_other_wireshark "$series" 2>&1 | sed 's/^[^ ]* //; s/;.*//')"

((failures == 0))
