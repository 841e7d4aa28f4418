# The man page and the completion are written by a program that has to run where it is built.
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(STATUS "The man page and the completion are not built: this is a cross build.")
  return()
endif()

msnip_sources(sources)
add_executable(fill_template ${sources})
target_link_libraries(fill_template PRIVATE msnip::cli)
target_compile_options(fill_template PRIVATE -O0)

foreach(file IN ITEMS msnip.1 msnip.bash)
  add_custom_command(OUTPUT ${file} DEPENDS fill_template ${CMAKE_CURRENT_SOURCE_DIR}/template/${file}
                     COMMAND fill_template ${CMAKE_CURRENT_SOURCE_DIR}/template/${file} ${file}
                     VERBATIM)
endforeach()
add_custom_target(manual ALL DEPENDS msnip.1 msnip.bash)

install(FILES ${CMAKE_CURRENT_BINARY_DIR}/msnip.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/msnip.bash RENAME msnip
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
