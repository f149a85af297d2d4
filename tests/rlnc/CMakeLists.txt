regrow_add_tests(rlnc coding_test.cpp format_test.cpp plain_decoder.cpp)
target_link_libraries(rlnc_tests PRIVATE kernel_test_support)
