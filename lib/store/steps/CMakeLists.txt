regrow_add_folder(folder_carrier.cpp folder_steps.cpp locked_folder.cpp steps.cpp)
