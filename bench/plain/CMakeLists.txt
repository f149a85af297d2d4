regrow_add_suite(plain suite.cpp trace_cells.cpp upkeep_cells.cpp)
