regrow_add_suite(kernel kernel_cells.cpp leopard_peer.cpp limits.cpp reed_solomon_cells.cpp small_cells.cpp suite.cpp
  tape_peer.cpp)

# Leopard is not packaged, so -DLEOPARD_ROOT=FOLDER names a copy that has been built.
if(LEOPARD_ROOT)
  find_path(leopard_headers leopard.h PATHS ${LEOPARD_ROOT} PATH_SUFFIXES include NO_DEFAULT_PATH NO_CACHE)
  find_library(leopard_library NAMES leopard libleopard PATHS ${LEOPARD_ROOT} PATH_SUFFIXES lib build
    NO_DEFAULT_PATH NO_CACHE)
  if(NOT leopard_headers OR NOT leopard_library)
    message(FATAL_ERROR "LEOPARD_ROOT is ${LEOPARD_ROOT}, which lacks leopard.h or the built library")
  endif()
  target_include_directories(bench_kernel SYSTEM PRIVATE ${leopard_headers})
  target_link_libraries(bench_kernel PRIVATE ${leopard_library})
  set_property(SOURCE leopard_peer.cpp PROPERTY COMPILE_DEFINITIONS REGROW_HAS_LEOPARD)
  # Its own build uses OpenMP where it can. The race holds it to one thread.
  find_package(OpenMP QUIET COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    target_link_libraries(bench_kernel PRIVATE OpenMP::OpenMP_CXX)
  endif()
endif()

# Nor is tape. -DTAPE_ROOT=FOLDER names a library that wraps it in the calls that tape_peer.cpp declares.
if(TAPE_ROOT)
  find_library(tape_library NAMES tape PATHS ${TAPE_ROOT} PATH_SUFFIXES lib target/release NO_DEFAULT_PATH NO_CACHE)
  if(NOT tape_library)
    message(FATAL_ERROR "TAPE_ROOT is ${TAPE_ROOT}, which lacks a library named tape; docs/benchmarks.md says what it exports")
  endif()
  target_link_libraries(bench_kernel PRIVATE ${tape_library} ${CMAKE_DL_LIBS})
  set_property(SOURCE tape_peer.cpp PROPERTY COMPILE_DEFINITIONS REGROW_HAS_TAPE)
endif()

foreach(backend IN LISTS REGROW_SIMD_BACKENDS)
  string(REPLACE _ - name ${backend})
  add_library(${backend}_loop OBJECT compute_loop.cpp)
  target_include_directories(${backend}_loop PRIVATE ${PROJECT_SOURCE_DIR}/lib)
  target_compile_options(${backend}_loop PRIVATE -O2 ${REGROW_FLAGS_${backend}})
  target_compile_definitions(${backend}_loop PRIVATE REGROW_ISA_HEADER="kernel/isa/${backend}.hpp"
    REGROW_ISA=${REGROW_TYPE_${backend}} REGROW_LOOP=${backend}_loop REGROW_BACKEND_NAME="${name}")
  target_sources(bench_kernel PRIVATE $<TARGET_OBJECTS:${backend}_loop>)
endforeach()
