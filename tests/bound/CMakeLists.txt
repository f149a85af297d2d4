regrow_add_tests(bound fraction_test.cpp cut_set_test.cpp theorems_test.cpp tradeoff_test.cpp)
