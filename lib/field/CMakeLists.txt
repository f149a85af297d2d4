regrow_add_folder(field.cpp matrix_storage.cpp scalar.cpp)

# The two implementations of arithmetic.hpp. Each library links one of them.
regrow_add_objects(regrow_builtin builtin.cpp)
target_compile_options(regrow_builtin PRIVATE ${REGROW_KERNEL_FLAGS})
if(REGROW_ARITHMETIC STREQUAL gf_complete)
  regrow_add_objects(regrow_gf_complete gf_complete.cpp)
  target_include_directories(regrow_gf_complete SYSTEM PRIVATE ${GF_COMPLETE_INCLUDE_DIR})
endif()
