regrow_add_tests(code code_test.cpp decoder_test.cpp matrix_test.cpp)
target_link_libraries(code_tests PRIVATE kernel_test_support)
set_tests_properties(code PROPERTIES LABELS threads)
