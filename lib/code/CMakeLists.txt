add_subdirectory(layered)
add_subdirectory(correction)
regrow_add_folder(block_recovery.cpp by_elimination.cpp code.cpp code_wire.cpp decoder.cpp design.cpp program.cpp recoder.cpp
  search_limits.cpp solver.cpp tradeoff_caveat.cpp)
