regrow_add_folder(portable.cpp)

# Instruction-set flags go on single files, so that the rest of the library runs on any CPU.
foreach(backend IN LISTS REGROW_SIMD_BACKENDS)
  set(options ${REGROW_FLAGS_${backend}} ${REGROW_KERNEL_FLAGS})
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # A back end catches no exception, so it is safe for GCC to drop its dead stores.
    list(APPEND options -falign-loops=64 -ftree-dse)
  endif()
  # With UBSan, an unrolled back end takes a minute to compile. It checks the generic code in one, left rolled.
  if(REGROW_SANITIZE MATCHES undefined AND backend MATCHES "ssse3|neon")
    list(APPEND options -O1 -DREGROW_UNROLLED=)
  elseif(REGROW_SANITIZE)
    list(APPEND options -fno-sanitize=undefined -fno-sanitize-address-use-after-scope)
    # Unrolling changes no address that a back end touches, so one unrolled back end is enough.
    if(NOT backend STREQUAL avx2)
      list(APPEND options -DREGROW_UNROLLED=)
    endif()
  endif()
  target_sources(regrow_kernel_isa PRIVATE ${backend}.cpp ${backend}_straight.cpp)
  set_property(SOURCE ${backend}.cpp PROPERTY COMPILE_OPTIONS ${options})
  # Sanitizers check the straight programs rolled and unoptimised, which compiles up to nine times sooner.
  if(REGROW_SANITIZE)
    list(APPEND options -O0 -DREGROW_UNROLLED=)
  endif()
  set_property(SOURCE ${backend}_straight.cpp PROPERTY COMPILE_OPTIONS ${options})
endforeach()
