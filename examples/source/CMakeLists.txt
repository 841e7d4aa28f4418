cmake_minimum_required(VERSION 3.25)
project(source LANGUAGES CXX)

find_package(msnip 1.0 REQUIRED COMPONENTS model)

add_executable(source source.cpp)
target_link_libraries(source PRIVATE msnip::model)
