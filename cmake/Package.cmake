# How the libraries and the manual are installed, and the Debian package.

install(DIRECTORY include/msnip TYPE INCLUDE)
install(DIRECTORY docs/ examples pcaps TYPE DOC PATTERN build EXCLUDE)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(msnip-config-version.cmake COMPATIBILITY SameMajorVersion)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/msnip)
# Only replay needs more than fmt, so it has a file of its own, which a project may do without.
install(TARGETS msnip_wire msnip_model msnip_conformance msnip_link
        EXPORT msnip-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS msnip_replay EXPORT msnip-replay INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
foreach(set IN ITEMS msnip-targets msnip-replay)
  install(EXPORT ${set} NAMESPACE msnip:: DESTINATION ${config_folder})
endforeach()
install(FILES cmake/msnip-config.cmake ${PROJECT_BINARY_DIR}/msnip-config-version.cmake
        DESTINATION ${config_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PACKAGE_CONTACT "msnip maintainers <maintainers@users.noreply.msnip.example>")
set(CPACK_PACKAGE_DESCRIPTION
"Checks captures and live devices against the MSNIP and DWR drafts, and decodes,
crafts and simulates their messages. It holds the msnip command and C++
libraries, which need the recommended packages.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "libarchive-dev, libfmt-dev, libpcap-dev, libtins-dev, pkgconf, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, cmake, g++")
if(TARGET msnip_plugin)
  string(APPEND CPACK_PACKAGE_DESCRIPTION "\nIt also holds a plugin for Wireshark.")
  string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", wireshark | tshark")
endif()
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/FinishDeb.cmake)
include(CPack)
