#!/bin/bash
# The installed headers and CMake package serve a project outside the checkout, as the manual says.
# shellcheck source=tests/package/lib.sh
source "$(dirname "$(readlink -f "$0")")/lib.sh"

# The tree is moved, so nothing in it may remember where it was.
DESTDIR=$work/stage cmake --install "$build" --prefix /opt/msnip >/dev/null
prefix="$work/moved prefix"
mv stage/opt/msnip "$prefix"
[[ -z $(find stage -type f) ]] || fail "files went outside the prefix"
if grep -rF --include='*.cmake' "$repository/" "$prefix"; then fail "it points to the checkout"; fi

diff -r "$repository/include" "$prefix/include"
for header in "$prefix"/include/msnip/*/*; do
  "${CXX:-c++}" -std=c++20 -fsyntax-only -I "$prefix/include" -include "$header" -x c++ /dev/null
done

cp -r "$prefix/share/doc/msnip/examples" .
cmake -S examples -B example -G Ninja -DCMAKE_PREFIX_PATH="$prefix"
grep -qF "msnip_DIR:PATH=$prefix/" example/CMakeCache.txt || fail "another msnip was found"
cmake --build example
finds_holdtime example/check_capture
example/check_capture "$prefix/share/doc/msnip/pcaps/magma-06-ipv4.pcap" || fail "a good capture did not pass"

# With pkg-config finding nothing, only replay is missing.
without_libpcap() { PKG_CONFIG_LIBDIR=/nonexistent PKG_CONFIG_PATH='' "$@" -G Ninja -DCMAKE_PREFIX_PATH="$prefix"; }
if [[ $(uname) == Linux ]]; then
  without_libpcap cmake -S examples/source -B source
  cmake --build source
fi
without_libpcap cmake -S examples -B bare 2>errors && fail "replay was found without libpcap"
grep -q libpcap errors || fail "what is missing is not named: $(<errors)"

# shown LANGUAGE: the manual's first block in that language.
shown() {
  sed -n "/^\`\`\`$1\$/{:next; n; /^\`\`\`/q; p; b next}" "$repository/docs/library.md"
}
diff -u <(shown cmake) examples/CMakeLists.txt
diff -u <(shown cpp) examples/check_capture.cpp
diff -u <(shown text) findings
