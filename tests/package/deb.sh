#!/bin/bash
# The Debian package holds every part where the system looks for it, and asks for the right packages.
# shellcheck source=tests/package/lib.sh
source "$(dirname "$(readlink -f "$0")")/lib.sh"
need dpkg-shlibdeps

cpack --config "$build/CPackConfig.cmake" -B "$work"
deb=$(echo msnip_*.deb)
dpkg-deb --extract "$deb" root

for part in bin/msnip share/man/man1/msnip.1.gz share/bash-completion/completions/msnip \
  include/msnip/wire/codec.hpp 'lib/*/cmake/msnip/msnip-config.cmake' 'lib/*/libmsnip_wire.a'; do
  compgen -G "root/usr/$part" >/dev/null || fail "there is no /usr/$part"
done
if [[ -d $build/plugins ]]; then
  plugin=$(pkg-config --variable=plugindir wireshark)/epan/msnip.so
  [[ -f root/$plugin ]] || fail "there is no $plugin"
  [[ $(dpkg-deb --field "$deb" Suggests) == *wireshark* ]] || fail "Wireshark is not suggested"
fi

depends=$(dpkg-deb --field "$deb" Depends)
for library in libarchive libc6 libfmt libpcap libstdc++ libtins; do
  [[ $depends == *"$library"* ]] || fail "$library is not among: $depends"
done
[[ ! $depends =~ wireshark|wiretap|glib|-dev ]] || fail "it depends on too much: $depends"

finds_holdtime root/usr/bin/msnip check
