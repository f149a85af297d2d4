include(CMakePackageConfigHelpers)

# Each component becomes a Debian package of the same name.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME regrow)

# Installs the headers, both libraries, and what find_package and pkg-config read.
function(regrow_install_library)
  set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/regrow)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/regrow TYPE INCLUDE)
  install(TARGETS regrow regrow_static EXPORT regrow-targets)
  install(EXPORT regrow-targets NAMESPACE regrow:: DESTINATION ${package_dir})
  # A new major number means a new soname; every program written for an earlier release still builds.
  write_basic_package_version_file(regrow-config-version.cmake COMPATIBILITY AnyNewerVersion)
  install(FILES ${PROJECT_SOURCE_DIR}/cmake/regrow-config.cmake
    ${CMAKE_CURRENT_BINARY_DIR}/regrow-config-version.cmake DESTINATION ${package_dir})
  install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/regrow RENAME copyright)

  # Relative to the .pc file, so that the prefix can be chosen at install time, or moved.
  file(RELATIVE_PATH PC_INCLUDE_DIR ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  set(flags)
  foreach(library IN ITEMS ${GF_COMPLETE_LIBRARY} ${XXHASH_LIBRARY})
    cmake_path(GET library PARENT_PATH folder)
    if(NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
      list(APPEND flags -L${folder})
    endif()
  endforeach()
  list(TRANSFORM REGROW_CXX_RUNTIME PREPEND -l OUTPUT_VARIABLE runtime_flags)
  string(JOIN " " PC_PRIVATE_LIBRARIES ${flags} -lgf_complete -lxxhash ${runtime_flags} -pthread)
  foreach(module regrow regrow-shared)
    configure_file(${PROJECT_SOURCE_DIR}/cmake/${module}.pc.in ${module}.pc @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${module}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
  endforeach()
endfunction()

# Installs a program of the command-line frame, and the manual page that it prints of itself.
# NAME is the program's file name and its component.
function(regrow_install_tool target name)
  if(NOT REGROW_INSTALL)
    return()
  endif()
  install(TARGETS ${target} COMPONENT ${name})
  if(REGROW_SANITIZE OR (CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR))
    return()
  endif()
  set(page ${CMAKE_CURRENT_BINARY_DIR}/${name}.1)
  add_custom_command(OUTPUT ${page} COMMAND ${target} --manual > ${page} DEPENDS ${target} VERBATIM)
  add_custom_target(${target}_manual ALL DEPENDS ${page})
  install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT ${name})
endfunction()
