cmake_minimum_required(VERSION 3.25)
project(msnip VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Toolkit for the Multicast Source Notification of Interest Protocol")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(BUILD_TESTING "Build the tests" ON)
include(CMakeDependentOption)
cmake_dependent_option(MSNIP_LIVE "Build the live tools, which need Linux" ON LINUX OFF)

# GNUInstallDirs picks Debian's multiarch folder only for /usr. The default prefix is often swapped
# for /usr later, by --prefix or CPack, and Wireshark then looks for the plugin nowhere else.
if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT AND CMAKE_LIBRARY_ARCHITECTURE)
  set(CMAKE_INSTALL_LIBDIR lib/${CMAKE_LIBRARY_ARCHITECTURE} CACHE STRING "Libraries")
endif()
include(GNUInstallDirs)
include(cmake/Targets.cmake)

find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)

add_subdirectory(src/wire)
add_subdirectory(src/model)
add_subdirectory(conformance)
add_subdirectory(replay)
add_subdirectory(cli)
add_subdirectory(dissector)
add_subdirectory(bench)
add_subdirectory(fuzz)

include(cmake/Package.cmake)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
