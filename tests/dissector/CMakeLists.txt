msnip_tests(dissector msnip::conformance)
target_sources(dissector_tests PRIVATE ${PROJECT_SOURCE_DIR}/dissector/analysis.cpp)

if(TARGET msnip_plugin)
  foreach(name samples behaviour installer)
    add_test(NAME dissector_${name}
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh ${PROJECT_BINARY_DIR} $<TARGET_FILE:msnip>)
    set_tests_properties(dissector_${name} PROPERTIES LABELS plugin)
  endforeach()
endif()
