regrow_add_folder(
  catalog.cpp node_folders.cpp node_location.cpp shard_finder.cpp store_index.cpp tidy_names.cpp versions.cpp)
