find_package(Threads REQUIRED)
pkg_check_modules(libarchive REQUIRED IMPORTED_TARGET GLOBAL libarchive)
pkg_check_modules(libpcap REQUIRED IMPORTED_TARGET GLOBAL libpcap)
pkg_check_modules(libtins REQUIRED IMPORTED_TARGET GLOBAL libtins)
pkg_check_modules(zlib REQUIRED IMPORTED_TARGET GLOBAL zlib)

add_subdirectory(link)

msnip_library(replay
  PUBLIC msnip::link msnip::model
  PRIVATE fmt::fmt PkgConfig::libarchive PkgConfig::libpcap PkgConfig::libtins PkgConfig::zlib
    Threads::Threads)

if(MSNIP_LIVE)
  add_subdirectory(live)
endif()
