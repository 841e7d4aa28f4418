option(MSNIP_FUZZER "Build the fuzzer in place of the command; the fuzz preset sets it" OFF)
if(NOT MSNIP_FUZZER AND NOT BUILD_TESTING)
  return()
endif()

# The harnesses are a library, so that the tests can replay inputs without clang.
msnip_sources(sources)
list(REMOVE_ITEM sources main.cpp)
add_library(fuzz_harnesses STATIC ${sources})
target_link_libraries(fuzz_harnesses PUBLIC msnip::cli)
target_compile_definitions(fuzz_harnesses PRIVATE MSNIP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Compiled in every build that has tests, so that it is held to the same warnings.
add_library(fuzz_main OBJECT main.cpp)
target_link_libraries(fuzz_main PUBLIC fuzz_harnesses)

if(MSNIP_FUZZER)
  # Instrumented code is slow to compile, so what no harness reaches is left out.
  function(filter_sources target mode pattern)
    get_target_property(kept ${target} SOURCES)
    list(FILTER kept ${mode} REGEX ${pattern})
    set_target_properties(${target} PROPERTIES SOURCES "${kept}")
  endfunction()
  filter_sources(msnip_conformance EXCLUDE "(^|/)(active/|cases/|suites)")
  filter_sources(msnip_cli INCLUDE
    "^(input/|messages/|scenario/|setting|command\\.cpp|output/)")
  set_target_properties(msnip PROPERTIES EXCLUDE_FROM_ALL ON)
  # UBSan's checks of pointers double that time, so they are kept for what reads raw bytes.
  foreach(target msnip_model msnip_conformance msnip_cli fuzz_harnesses)
    target_compile_options(${target} PRIVATE -fno-sanitize=null,alignment,pointer-overflow,object-size)
  endforeach()

  add_executable(fuzzer)
  target_link_libraries(fuzzer PRIVATE fuzz_main)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
  # As with the tests, optimising would take longer than the replay.
  target_compile_options(fuzz_harnesses PRIVATE -O0)
endif()
