# What find_package(msnip) reads. The libraries are static, so a program also links to what they use.

include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(PkgConfig)
find_dependency(Threads)

foreach(_msnip_module IN ITEMS libarchive libpcap libtins zlib)
  pkg_check_modules(${_msnip_module} QUIET IMPORTED_TARGET ${_msnip_module})
  if(NOT ${_msnip_module}_FOUND)
    set(msnip_FOUND FALSE)
    set(msnip_NOT_FOUND_MESSAGE "msnip needs ${_msnip_module}, which pkg-config does not find.")
    return()
  endif()
endforeach()

include("${CMAKE_CURRENT_LIST_DIR}/msnip-targets.cmake")

foreach(_msnip_component IN LISTS msnip_FIND_COMPONENTS)
  if(msnip_FIND_REQUIRED_${_msnip_component} AND NOT TARGET msnip::${_msnip_component})
    set(msnip_FOUND FALSE)
    set(msnip_NOT_FOUND_MESSAGE "msnip has no library ${_msnip_component}.")
  endif()
endforeach()
