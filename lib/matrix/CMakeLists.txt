target_sources(regrow_objects PRIVATE elimination.cpp generators.cpp rows.cpp subset_walk.cpp)
