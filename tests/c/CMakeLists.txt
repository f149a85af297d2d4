regrow_add_tests(c shards_test.cpp)
