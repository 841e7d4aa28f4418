cmake_minimum_required(VERSION 3.25)
project(msnip VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Toolkit for the Multicast Source Notification of Interest Protocol")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(BUILD_TESTING "Build the tests" ON)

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

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
