add_library(code_test_support STATIC deep_checks.cpp node_sets.cpp)
target_link_libraries(code_test_support PUBLIC kernel_test_support)
# It walks up to ten million sets.
target_compile_options(code_test_support PRIVATE -O2 -fno-sanitize=all)

regrow_add_tests(code
  caveat_test.cpp cheapest_read_test.cpp code_test.cpp decoder_test.cpp deep_test.cpp frozen_test.cpp
  helpers_repair_test.cpp helpers_test.cpp layered_test.cpp matrix_test.cpp stripe_test.cpp)
target_link_libraries(code_tests PRIVATE code_test_support repair_test_support)
regrow_set_case_properties(code_tests LABELS threads)
