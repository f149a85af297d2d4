regrow_add_suite(rlnc generation_cells.cpp stream_cells.cpp suite.cpp transfer_cells.cpp wirehair_peer.cpp)

# Wirehair is not packaged, so -DWIREHAIR_ROOT=FOLDER names a copy that has been built.
if(WIREHAIR_ROOT)
  find_path(wirehair_headers wirehair/wirehair.h PATHS ${WIREHAIR_ROOT} PATH_SUFFIXES include NO_DEFAULT_PATH NO_CACHE)
  find_library(wirehair_library wirehair PATHS ${WIREHAIR_ROOT} PATH_SUFFIXES lib build NO_DEFAULT_PATH NO_CACHE)
  if(NOT wirehair_headers OR NOT wirehair_library)
    message(FATAL_ERROR "WIREHAIR_ROOT is ${WIREHAIR_ROOT}, which lacks wirehair/wirehair.h or the built library")
  endif()
  target_include_directories(bench_rlnc SYSTEM PRIVATE ${wirehair_headers})
  target_link_libraries(bench_rlnc PRIVATE ${wirehair_library})
  target_compile_definitions(bench_rlnc PRIVATE REGROW_HAS_WIREHAIR)
endif()
