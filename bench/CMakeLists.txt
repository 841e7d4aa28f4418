# Only scripts/bench needs it, so a plain release build leaves it out.
add_executable(workload workload.cpp)
target_link_libraries(workload PRIVATE msnip::replay fmt::fmt)
set_target_properties(workload PROPERTIES EXCLUDE_FROM_ALL $<NOT:$<BOOL:${BUILD_TESTING}>>)
