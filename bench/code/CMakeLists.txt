regrow_add_suite(code code_cells.cpp code_races.cpp depth_cells.cpp paper_cells.cpp suite.cpp)
