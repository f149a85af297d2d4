add_subdirectory(model)
add_subdirectory(exact)
add_subdirectory(search)
regrow_add_folder(choose_method.cpp memo.cpp plan.cpp planner.cpp read_plan.cpp simulation.cpp)
