regrow_add_folder(locate_nodes.cpp node_folders.cpp shard_finder.cpp store_index.cpp tidy_names.cpp)
