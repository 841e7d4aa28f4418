msnip_tests(sim msnip::cli test_generator)
add_test(NAME samples COMMAND ${PROJECT_SOURCE_DIR}/scripts/samples --check $<TARGET_FILE:msnip>)
