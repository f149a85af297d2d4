add_subdirectory(model)
add_subdirectory(explicit)
add_subdirectory(exact)
add_subdirectory(search)
regrow_add_folder(choose_method.cpp deep_rebuilds.cpp plan.cpp planner.cpp prepared_plan.cpp
  read_plan.cpp simulation.cpp update.cpp)
