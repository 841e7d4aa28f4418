cmake_minimum_required(VERSION 3.25)
project(check_capture LANGUAGES CXX)

find_package(msnip 1.0 REQUIRED)

add_executable(check_capture check_capture.cpp)
target_link_libraries(check_capture PRIVATE msnip::conformance msnip::replay)
