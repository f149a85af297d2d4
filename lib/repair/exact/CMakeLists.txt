regrow_add_folder(deep.cpp exact.cpp refresh.cpp)
