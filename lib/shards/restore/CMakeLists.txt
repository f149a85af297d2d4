regrow_add_folder(restore_file.cpp segment_decoder.cpp slow_nodes.cpp)
