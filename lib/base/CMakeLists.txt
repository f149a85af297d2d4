regrow_add_folder(cache.cpp cancellation.cpp hash.cpp parallel.cpp wire.cpp)

# Compiles xxHash for one instruction set.
function(regrow_hash_kernel name)
  set(target regrow_hash_${name})
  regrow_add_part(${target} hash_kernel.cpp)
  target_include_directories(${target} SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
  target_compile_definitions(${target} PRIVATE REGROW_HASH_KERNEL=${name}_hash_kernel)
  target_compile_options(${target} PRIVATE ${ARGN} ${REGROW_KERNEL_FLAGS})
  # GCC 12 warns of its own AVX-512 header (GCC bug 105593).
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized -Wno-maybe-uninitialized>)
  if(REGROW_SANITIZE)
    target_compile_options(${target} PRIVATE -fno-sanitize=undefined)
  endif()
endfunction()

regrow_hash_kernel(baseline)
if(REGROW_ARCHITECTURE STREQUAL X86_64)
  regrow_hash_kernel(avx2 -mavx2)
  regrow_hash_kernel(avx512 -mavx512f)
endif()
