include(Backends)

target_sources(regrow_objects PRIVATE
  byte_maps.cpp dispatch.cpp row_groups.cpp run.cpp schedule.cpp transform.cpp isa/portable.cpp)
set_property(SOURCE dispatch.cpp TARGET_DIRECTORY regrow_objects
  PROPERTY COMPILE_DEFINITIONS REGROW_${REGROW_ARCHITECTURE})

# Instruction-set flags go on single files, so that the rest of the library runs on any CPU.
foreach(backend IN LISTS REGROW_SIMD_BACKENDS)
  target_sources(regrow_objects PRIVATE isa/${backend}.cpp)
  set_property(SOURCE isa/${backend}.cpp TARGET_DIRECTORY regrow_objects
    PROPERTY COMPILE_OPTIONS ${REGROW_FLAGS_${backend}} $<$<CXX_COMPILER_ID:GNU>:-falign-loops=64>)
endforeach()
