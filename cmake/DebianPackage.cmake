# `cpack` makes regrow's .deb, and one for regrow-mpi if that was built, so that only the second needs MPI.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The regrow authors")
set(CPACK_PACKAGE_DESCRIPTION "\
regrow spreads data over n nodes so that any k of them restore it, and repairs
damaged nodes with the least traffic that any code can achieve.")
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/CompressManuals.cmake)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION libs)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_REGROW_PACKAGE_NAME regrow)
set(CPACK_DEBIAN_REGROW-MPI_PACKAGE_NAME regrow-mpi)
set(CPACK_DEBIAN_REGROW-MPI_PACKAGE_DEPENDS "regrow (= ${PROJECT_VERSION}), openmpi-bin")
# Only linking the static library needs these.
set(CPACK_DEBIAN_REGROW_PACKAGE_RECOMMENDS "libgf-complete-dev, libxxhash-dev")

include(CPack)
