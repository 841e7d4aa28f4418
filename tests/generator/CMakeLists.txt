# Not a test program: the scenarios that several of them share.
msnip_sources(sources)
add_library(test_generator STATIC ${sources})
target_link_libraries(test_generator PUBLIC msnip::replay PRIVATE fmt::fmt)
