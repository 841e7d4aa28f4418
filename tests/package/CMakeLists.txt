# library.sh builds the example as a user would. Here it is held to our warnings and linters.
add_library(example OBJECT ${PROJECT_SOURCE_DIR}/examples/check_capture.cpp)
target_link_libraries(example PRIVATE msnip::conformance msnip::replay)

foreach(test IN ITEMS deb examples library manual)
  add_test(NAME package.${test} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${test}.sh ${PROJECT_BINARY_DIR})
  # Installing writes a manifest into the build folder.
  set_tests_properties(package.${test} PROPERTIES
    LABELS package SKIP_RETURN_CODE 77 RESOURCE_LOCK install ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
endforeach()
