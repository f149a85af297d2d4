regrow_add_folder(memory.cpp refusal.cpp stream.cpp)
