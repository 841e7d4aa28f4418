find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)

# Optimising the tests would take longer than running them.
add_compile_options(-O0)

add_subdirectory(support)

# Builds the current folder as the test program NAME_tests, which CTest runs as NAME. The other
# arguments are what it links to.
function(msnip_tests name)
  msnip_sources(sources)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE test_support ${ARGN})
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
list(FILTER suites EXCLUDE REGEX "/support/CMakeLists.txt$")
if(NOT MSNIP_LIVE)
  list(FILTER suites EXCLUDE REGEX "/live/CMakeLists.txt$")
endif()
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
