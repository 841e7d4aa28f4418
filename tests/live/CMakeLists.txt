add_subdirectory(parts)

add_executable(live_receiver receiver.cpp)
add_executable(live_filters filters.cpp)
add_executable(example_source ${PROJECT_SOURCE_DIR}/examples/source/source.cpp)
target_link_libraries(example_source PRIVATE msnip::model)

# Each makes its own namespaces, and exits with 77 where that is not allowed.
foreach(test IN ITEMS demo errors kernel links membership peers replay suite switch)
  add_test(NAME live.${test} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${test}.sh)
  set_tests_properties(live.${test} PROPERTIES
    LABELS live SKIP_RETURN_CODE 77 TIMEOUT 300
    ENVIRONMENT "MSNIP=$<TARGET_FILE:msnip>;RECEIVER=$<TARGET_FILE:live_receiver>;FILTERS=$<TARGET_FILE:live_filters>;EXAMPLE=$<TARGET_FILE:example_source>")
endforeach()
