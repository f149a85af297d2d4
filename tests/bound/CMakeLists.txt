regrow_add_tests(bound fraction_test.cpp max_flow_test.cpp tradeoff_test.cpp)
