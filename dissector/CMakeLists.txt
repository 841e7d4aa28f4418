pkg_check_modules(wireshark QUIET IMPORTED_TARGET wireshark>=4.0)
if(NOT wireshark_FOUND)
  message(STATUS "The Wireshark plugin is not built: pkg-config does not find the SDK of Wireshark "
                 "4.0 or later. On Debian, install libwireshark-dev and libglib2.0-dev.")
  return()
endif()
find_library(WIRETAP_LIBRARY wiretap HINTS ${wireshark_LIBDIR} REQUIRED)

# Wireshark looks for plugins in this folder below each of its plugin directories.
string(REGEX MATCH "^[0-9]+\\.[0-9]+" series ${wireshark_VERSION})
set(folder ${series}/epan)

msnip_sources(sources)
add_library(msnip_plugin MODULE ${sources})
set_target_properties(msnip_plugin PROPERTIES
  OUTPUT_NAME msnip
  PREFIX ""
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins/${folder})
target_compile_definitions(msnip_plugin PRIVATE MSNIP_PLUGIN_VERSION="${PROJECT_VERSION}")
# Wireshark has a global type named `address`.
target_compile_options(msnip_plugin PRIVATE -Wno-shadow)
if(LINUX)
  # The SDK names libraries that the plugin does not call.
  target_link_options(msnip_plugin PRIVATE LINKER:--as-needed)
endif()
target_link_libraries(msnip_plugin PRIVATE
  msnip::conformance msnip::link fmt::fmt PkgConfig::wireshark ${WIRETAP_LIBRARY})

install(TARGETS msnip_plugin
        LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/wireshark/plugins/${folder} COMPONENT plugin)
