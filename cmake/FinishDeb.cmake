# CPack runs this between installing the files and packing them.

if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()

file(GLOB_RECURSE pages ${CPACK_TEMPORARY_DIRECTORY}/msnip.1)
if(pages)
  execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)
endif()

# CPack's own dpkg-shlibdeps step would take in the plugin, and so make everyone install Wireshark.
# That program insists on a debian/control, and tells a package's root by its DEBIAN folder.
file(GLOB_RECURSE command ${CPACK_TEMPORARY_DIRECTORY}/msnip)
list(FILTER command INCLUDE REGEX "bin/msnip$")
file(WRITE ${CPACK_TOPLEVEL_DIRECTORY}/debian/control "")
file(MAKE_DIRECTORY ${CPACK_TEMPORARY_DIRECTORY}/DEBIAN)
execute_process(COMMAND dpkg-shlibdeps -O --warnings=0 ${command}
                WORKING_DIRECTORY ${CPACK_TOPLEVEL_DIRECTORY}
                OUTPUT_VARIABLE depends OUTPUT_STRIP_TRAILING_WHITESPACE
                COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE_RECURSE ${CPACK_TEMPORARY_DIRECTORY}/DEBIAN)
string(REPLACE "shlibs:Depends=" "" CPACK_DEBIAN_PACKAGE_DEPENDS "${depends}")
