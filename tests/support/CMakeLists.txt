msnip_sources(sources)
add_library(test_support STATIC ${sources})
target_link_libraries(test_support PUBLIC msnip::wire Catch2::Catch2 fmt::fmt)
target_compile_definitions(test_support PUBLIC MSNIP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
