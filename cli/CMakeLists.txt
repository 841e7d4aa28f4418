find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(tomlplusplus REQUIRED IMPORTED_TARGET tomlplusplus)

# All but main() is a library, so that tests and fuzzers can link it.
msnip_sources(sources)
list(REMOVE_ITEM sources main.cpp)
if(MSNIP_LIVE)
  list(REMOVE_ITEM sources without_live.cpp)
else()
  list(FILTER sources EXCLUDE REGEX "^live/|^commands/(host|replay|router|test)\\.cpp$")
endif()
add_library(msnip_cli STATIC ${sources})
add_library(msnip::cli ALIAS msnip_cli)
target_link_libraries(msnip_cli
  PUBLIC msnip::conformance msnip::replay $<TARGET_NAME_IF_EXISTS:msnip::live> fmt::fmt
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json PkgConfig::tomlplusplus)
target_compile_definitions(msnip_cli PRIVATE MSNIP_VERSION="${PROJECT_VERSION}")

# These are slow to optimise, and read only what people write.
set_source_files_properties(command_line.cpp input/json.cpp input/toml.cpp PROPERTIES
  COMPILE_OPTIONS -O0 SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(msnip main.cpp)
target_link_libraries(msnip PRIVATE msnip::cli)
install(TARGETS msnip)

add_subdirectory(manual)

# Nothing links the stand-in where there are live commands, but the linter reads it.
if(MSNIP_LIVE)
  add_library(msnip_without_live OBJECT EXCLUDE_FROM_ALL without_live.cpp)
  target_link_libraries(msnip_without_live PRIVATE msnip::cli)
endif()
