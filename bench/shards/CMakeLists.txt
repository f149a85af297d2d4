regrow_add_suite(shards object_cells.cpp object_peer.cpp suite.cpp)

if(TARGET isal)
  # It multiplies with the ISA-L that is already loaded.
  find_path(ERASURECODE_INCLUDE_DIR erasurecode_backend.h PATH_SUFFIXES liberasurecode)
  find_library(ERASURECODE_LIBRARY erasurecode)
  if(ERASURECODE_INCLUDE_DIR AND ERASURECODE_LIBRARY)
    target_include_directories(bench_shards SYSTEM PRIVATE ${ERASURECODE_INCLUDE_DIR})
    target_link_libraries(bench_shards PRIVATE ${ERASURECODE_LIBRARY})
    set_property(SOURCE object_peer.cpp PROPERTY COMPILE_DEFINITIONS REGROW_HAS_LIBERASURECODE)
  endif()
endif()
