# shellcheck shell=bash
# What the scripts share. Source it; it prints only on standard error and reads no input.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")

# The Debian packages that the command is built from.
# shellcheck disable=SC2034
build_packages=(
  cmake
  g++
  libarchive-dev
  libcli11-dev
  libfmt-dev
  libpcap-dev
  libtins-dev
  libtomlplusplus-dev
  ninja-build
  nlohmann-json3-dev
  pkgconf
  robin-map-dev
  zlib1g-dev
)

# What the Wireshark plugin needs besides.
# shellcheck disable=SC2034
plugin_packages=(libglib2.0-dev libwireshark-dev)

# What the tests are compiled with besides.
# shellcheck disable=SC2034
test_packages=(catch2 librapidcheck-dev)

say() {
  echo "${0##*/}: $*" >&2
}

# install_packages PACKAGE...: installs those that are missing.
install_packages() {
  # On other systems CMake names what is missing.
  command -v dpkg-query >/dev/null || return 0

  local installed package missing=() as_root=()
  installed=$(dpkg-query --show --showformat='<${Package} ${db:Status-Status}>' "$@" 2>/dev/null) || true
  for package in "$@"; do
    [[ $installed == *"<$package installed>"* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      say "there is no sudo; as root, run: apt-get install ${missing[*]}"
      return 1
    fi
    as_root=(sudo)
  fi
  say "installing ${missing[*]}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
  # One unreachable source fails the update, and need not fail the install.
  "${apt[@]}" update </dev/null >&2 || true
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" </dev/null >&2
}

# build_preset PRESET [TARGET...]: brings build/PRESET up to date, silently if it already is.
build_preset() (
  set -o pipefail
  local preset=$1 folder=build/$1
  shift
  cd "$root" && mkdir -p "$folder" || exit
  exec </dev/null >&2 9<"$folder"
  flock 9
  # A checkout that was moved or copied has a cache that points to the old place.
  if [[ ! -f $folder/build.ninja ]] ||
    ! grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$folder/CMakeCache.txt"; then
    cmake --preset "$preset" --fresh --log-level=WARNING 9<&- || exit
  fi
  cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "${@:-all}" 9<&- |
    sed --unbuffered '/Re-checking globbed directories/d; /^ninja: no work to do/d'
)

# The version of Wireshark's SDK, such as 4.4.
sdk_series() {
  pkg-config --modversion 'wireshark >= 4.0' | grep -m 1 -oE '^[0-9]+\.[0-9]+'
}

# build_with_plugin TARGET: builds in build/release, which lacks the right plugin if it was configured
# before this SDK was there.
build_with_plugin() {
  grep -qsF "plugins/$(sdk_series)/epan/msnip.so" "$root/build/release/build.ninja" ||
    rm -f "$root/build/release/build.ninja"
  build_preset release "$1"
}

# warn_of_other_wireshark SERIES: Wireshark skips a plugin for another version, and says nothing.
warn_of_other_wireshark() {
  local program path found any=
  for program in tshark wireshark; do
    path=$(command -v "$program") || continue
    any=yes
    found=$(QT_QPA_PLATFORM=offscreen "$path" --version 2>/dev/null </dev/null |
      sed -nE '1s/^[^0-9]*([0-9]+\.[0-9]+).*/\1/p') || true
    [[ $found == "$1" ]] ||
      say "warning: $path is ${found:-of an unknown version}, and only Wireshark $1 loads this plugin;" \
        "set PKG_CONFIG_PATH to the SDK of that program, and run this again"
  done
  [[ $any ]] || say "neither tshark nor wireshark is on the path; install Wireshark $1 to use the plugin"
}
