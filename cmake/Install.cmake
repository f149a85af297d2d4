include(CMakePackageConfigHelpers)

# Each component becomes a Debian package of the same name. That of the shared library is named for its soname,
# so that a new one is installed beside the old one, which programs may still need.
set(REGROW_RUNTIME_COMPONENT libregrow${PROJECT_VERSION_MAJOR})

include(Notices)

# Installs regrow's licence in a component, with the notices of the other projects that are named.
function(regrow_install_copyright component)
  set(file ${PROJECT_BINARY_DIR}/notices/${component}/copyright)
  regrow_write_notices(${file} ${ARGN})
  install(FILES ${file} DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/${component} COMPONENT ${component})
endfunction()

# What linking the static library takes besides itself, as flags.
function(regrow_static_link_flags variable)
  list(TRANSFORM REGROW_CXX_RUNTIME PREPEND -l OUTPUT_VARIABLE flags)
  if(REGROW_ARITHMETIC STREQUAL gf_complete)
    list(PREPEND flags -lgf_complete)
    cmake_path(GET GF_COMPLETE_LIBRARY PARENT_PATH folder)
    if(NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
      list(PREPEND flags -L${folder})
    endif()
  endif()
  string(JOIN " " flags ${flags} -pthread)
  set(${variable} ${flags} PARENT_SCOPE)
endfunction()

function(regrow_install_pkg_config)
  # Relative to the .pc file, so that the prefix can be chosen at install time, or moved.
  file(RELATIVE_PATH PC_INCLUDE_DIR ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  regrow_static_link_flags(static_flags)
  if(NOT REGROW_SHARED)
    set(PC_LIBRARIES "-lregrow ${static_flags}")
  else()
    set(PC_LIBRARIES -lregrow)
    set(PC_PRIVATE_LIBRARIES "${REGROW_ARCHIVE_FLAGS} ${static_flags} ${REGROW_AS_NEEDED_FLAG}")
  endif()
  foreach(module regrow regrow-shared)
    configure_file(${PROJECT_SOURCE_DIR}/cmake/${module}.pc.in ${module}.pc @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${module}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
  endforeach()
endfunction()

# Installs the headers, the libraries, and what find_package and pkg-config read.
function(regrow_install_library)
  if(NOT REGROW_INSTALL)
    if(REGROW_SHARED AND NOT PROJECT_IS_TOP_LEVEL)
      # The parent's installed programs could not start without it.
      install(TARGETS regrow LIBRARY NAMELINK_SKIP)
    endif()
    return()
  endif()

  set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME libregrow-dev)
  set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/regrow)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/regrow TYPE INCLUDE)
  install(TARGETS regrow regrow_static EXPORT regrow-targets
    RUNTIME COMPONENT ${REGROW_RUNTIME_COMPONENT}
    LIBRARY COMPONENT ${REGROW_RUNTIME_COMPONENT} NAMELINK_COMPONENT libregrow-dev
    ARCHIVE COMPONENT libregrow-dev)
  install(EXPORT regrow-targets NAMESPACE regrow:: DESTINATION ${package_dir})
  # A new major number means a new soname; every program written for an earlier release still builds.
  write_basic_package_version_file(regrow-config-version.cmake COMPATIBILITY AnyNewerVersion)
  install(FILES ${PROJECT_SOURCE_DIR}/cmake/regrow-config.cmake
    ${CMAKE_CURRENT_BINARY_DIR}/regrow-config-version.cmake DESTINATION ${package_dir})
  regrow_install_pkg_config()
  regrow_install_copyright(libregrow-dev xxHash)
  regrow_install_copyright(${REGROW_RUNTIME_COMPONENT} xxHash)
endfunction()

# Installs a program of the command-line frame, and the manual page that it prints of itself.
# NAME is the program's file name, and its component too, except that `regrow` goes in regrow-tools.
function(regrow_install_tool target name)
  if(NOT REGROW_INSTALL)
    return()
  endif()
  string(REGEX REPLACE "^regrow$" regrow-tools component ${name})
  install(TARGETS ${target} COMPONENT ${component})
  regrow_install_copyright(${component} xxHash CLI11 nlohmann/json)
  if(REGROW_SANITIZE OR (CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR))
    return()
  endif()
  set(page ${CMAKE_CURRENT_BINARY_DIR}/${name}.1)
  add_custom_command(OUTPUT ${page} COMMAND ${target} --manual > ${page} DEPENDS ${target} VERBATIM)
  add_custom_target(${target}_manual ALL DEPENDS ${page})
  install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT ${component})
endfunction()
