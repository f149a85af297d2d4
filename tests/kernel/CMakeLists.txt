add_library(kernel_test_support STATIC reference.cpp)
if(WIN32)
  target_sources(kernel_test_support PRIVATE pages_windows.cpp)
else()
  target_sources(kernel_test_support PRIVATE pages_posix.cpp)
endif()
target_link_libraries(kernel_test_support PUBLIC test_main regrow_internal)
add_library(backend_checks OBJECT backend_test.cpp butterfly_test.cpp truncated_test.cpp)
target_link_libraries(backend_checks PUBLIC kernel_test_support)
target_compile_options(backend_checks PRIVATE -O1)

regrow_add_tests(kernel c_transform_test.cpp edges_test.cpp field_test.cpp native_subjects.cpp stages_test.cpp
  transform_test.cpp)
target_link_libraries(kernel_tests PRIVATE backend_checks)
if(TARGET jerasure)
  target_sources(kernel_tests PRIVATE gf_complete_test.cpp)
endif()

regrow_add_tests(wide_codes wide_codes_test.cpp)
target_link_libraries(wide_codes_tests PRIVATE kernel_test_support)
regrow_set_case_properties(wide_codes_tests LABELS threads)

regrow_add_tests(first_use first_use_test.cpp)
target_link_libraries(first_use_tests PRIVATE kernel_test_support)
regrow_set_case_properties(first_use_tests LABELS threads)

add_executable(print_backends print_backends.cpp)
target_link_libraries(print_backends PRIVATE regrow_static)
add_test(NAME forced_backend COMMAND print_backends)
set_tests_properties(forced_backend PROPERTIES
  ENVIRONMENT REGROW_BACKEND=portable PASS_REGULAR_EXPRESSION "^portable of ")
add_test(NAME unknown_backend COMMAND print_backends)
set_tests_properties(unknown_backend PROPERTIES
  ENVIRONMENT REGROW_BACKEND=mmx PASS_REGULAR_EXPRESSION "^refused: REGROW_BACKEND: .*'mmx'.*portable")

# Sanitizers bring an allocator of their own, and make the model too slow to build.
if(REGROW_SANITIZE)
  return()
endif()

regrow_add_tests(allocation allocation_test.cpp)
target_link_libraries(allocation_tests PRIVATE kernel_test_support)

find_program(REGROW_CLANG NAMES clang++-14 clang++)
if(REGROW_CLANG AND REGROW_ARCHITECTURE STREQUAL X86_64 AND NOT CMAKE_CROSSCOMPILING)
  add_test(NAME clang_keeps_gfni_matrices_in_registers COMMAND ${REGROW_CLANG} -std=c++20 -O2 -march=icelake-server
    -I${PROJECT_SOURCE_DIR}/lib -S -o - ${CMAKE_CURRENT_SOURCE_DIR}/affine_probe.cpp)
  set_tests_properties(clang_keeps_gfni_matrices_in_registers PROPERTIES
    PASS_REGULAR_EXPRESSION "gf2p8affine" FAIL_REGULAR_EXPRESSION "{1to[0-9]+}")
endif()

# The host does not link the library, so closing the plugin unloads it.
add_library(encoding_plugin MODULE unloading/plugin.cpp)
target_link_libraries(encoding_plugin PRIVATE regrow_static)
regrow_limit_exports(encoding_plugin)
set_target_properties(encoding_plugin PROPERTIES PREFIX "")
add_executable(unloading_tests unloading/unloading_test.cpp)
target_link_libraries(unloading_tests PRIVATE test_main Threads::Threads ${CMAKE_DL_LIBS})
target_compile_options(unloading_tests PRIVATE ${REGROW_GLUE_FLAGS})
target_compile_definitions(unloading_tests PRIVATE REGROW_PLUGIN="$<TARGET_FILE:encoding_plugin>")
add_dependencies(unloading_tests encoding_plugin)
regrow_list_cases(unloading_tests)

find_path(SIMDE_INCLUDE_DIR simde/x86/gfni.h)
if(SIMDE_INCLUDE_DIR)
  regrow_add_tests(modelled_backends model/modelled_subjects.cpp)
  set_property(TARGET modelled_backends_tests PROPERTY REGROW_CASE_SUFFIX " on modelled back ends")
  target_link_libraries(modelled_backends_tests PRIVATE backend_checks)
  target_include_directories(modelled_backends_tests BEFORE PRIVATE model)
  target_include_directories(modelled_backends_tests SYSTEM PRIVATE ${SIMDE_INCLUDE_DIR})
  target_compile_definitions(modelled_backends_tests PRIVATE REGROW_UNROLLED=)
  target_compile_options(modelled_backends_tests PRIVATE -Wno-psabi)
else()
  message(STATUS "No SIMDe (on Debian: libsimde-dev): only the back ends of this CPU are tested")
endif()
