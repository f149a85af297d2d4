regrow_add_tests(host jerasure_test.cpp)
target_link_libraries(host_tests PRIVATE kernel_test_support)
regrow_set_case_properties(host_tests LABELS threads)

# gf-complete's only globals say which instructions it may use. These variables turn them all off.
set(without_simd SSE2 SSE3 SSSE3 SSE4 SSE4_PCLMUL NEON)
list(TRANSFORM without_simd REPLACE ".+" "GF_COMPLETE_DISABLE_\\0=1")
add_test(NAME host_without_simd COMMAND host_tests)
set_tests_properties(host_without_simd PROPERTIES ENVIRONMENT "REGROW_BACKEND=portable;${without_simd}")
