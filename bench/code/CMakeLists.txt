regrow_add_suite(code code_cells.cpp depth_cells.cpp suite.cpp)
