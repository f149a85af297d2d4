regrow_add_tests(c rlnc_test.cpp shards_test.cpp store_test.cpp)
