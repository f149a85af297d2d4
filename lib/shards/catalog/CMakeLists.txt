regrow_add_folder(catalog.cpp contents.cpp versions.cpp)
