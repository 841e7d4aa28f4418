find_package(nlohmann_json REQUIRED)

msnip_tests(cli msnip::cli nlohmann_json::nlohmann_json)
target_compile_definitions(cli_tests PRIVATE MSNIP_BINARY_DIR="$<TARGET_FILE_DIR:msnip>")
add_dependencies(cli_tests msnip)

foreach(format html junit)
  add_test(NAME ${format}_report
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/report_test.sh $<TARGET_FILE:msnip> ${format})
  set_tests_properties(${format}_report PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
set_tests_properties(html_report PROPERTIES LABELS browser)

add_test(NAME rule_reference
         COMMAND sh -c "\"$0\" rules --format markdown | diff - \"$1\""
                 $<TARGET_FILE:msnip> ${PROJECT_SOURCE_DIR}/docs/rules.md)

add_test(NAME baselines
         COMMAND ${PROJECT_SOURCE_DIR}/scripts/baselines --check $<TARGET_FILE:msnip>)

add_test(NAME remedies COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/remedies_test.sh $<TARGET_FILE:msnip>)
set_tests_properties(remedies PROPERTIES SKIP_RETURN_CODE 77)
