regrow_add_suite(plain suite.cpp)
