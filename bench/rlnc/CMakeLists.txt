regrow_add_suite(rlnc generation_cells.cpp suite.cpp)
