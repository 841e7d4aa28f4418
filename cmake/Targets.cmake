# How every target of the project is compiled.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# The checker is many short functions that copy small structs. Vector copies of those stall on the
# stores just before, and without alignment its speed swings with every unrelated change.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG -fno-tree-vectorize -falign-functions=64")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Most of the compile time goes into headers, so sources are compiled several at a time. Names that
# are local to a file therefore have to be unique within its target.
option(CMAKE_UNITY_BUILD "Compile sources in batches" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 20 CACHE STRING "Sources in a batch")

# The libraries are also linked into the Wireshark plugin.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# Messages are built with designated initializers that leave most members at their defaults.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-missing-field-initializers)
# In a batch, gcc takes each source for a header, and warns of members whose types are local to it.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)

# On x86, gcc clears a decoded item with a string instruction that takes longer than the decoding.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mstringop-strategy=libcall HAVE_STRINGOP_STRATEGY)
if(HAVE_STRINGOP_STRATEGY)
  add_compile_options($<$<CONFIG:Release>:-mstringop-strategy=libcall>)
endif()

# The tests bring many programs to link.
if(BUILD_TESTING)
  include(CheckLinkerFlag)
  check_linker_flag(CXX -fuse-ld=mold HAVE_MOLD)
  if(HAVE_MOLD)
    add_link_options(-fuse-ld=mold)
  endif()
endif()

# Public headers are included as "msnip/...", private ones by their path in the repository.
include_directories(${PROJECT_SOURCE_DIR})

# Sets OUT to the C++ sources in and below the current folder. A subfolder with a CMakeLists.txt is
# another target's.
function(msnip_sources out)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  file(GLOB others RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
  foreach(other IN LISTS others)
    cmake_path(GET other PARENT_PATH folder)
    list(FILTER sources EXCLUDE REGEX "^${folder}/")
  endforeach()
  set(${out} ${sources} PARENT_SCOPE)
endfunction()

# Builds the current folder as the library msnip::NAME. The other arguments are what it links to.
function(msnip_library name)
  msnip_sources(sources)
  add_library(msnip_${name} STATIC ${sources})
  add_library(msnip::${name} ALIAS msnip_${name})
  set_target_properties(msnip_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(msnip_${name} PUBLIC cxx_std_20)
  target_include_directories(msnip_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(msnip_${name} ${ARGN})
endfunction()
