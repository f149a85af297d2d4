regrow_add_folder(memory.cpp refusal.cpp staged_file.cpp stream.cpp)
