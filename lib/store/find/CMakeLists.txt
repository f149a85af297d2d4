target_sources(regrow_objects PRIVATE
  catalog.cpp node_folders.cpp shard_finder.cpp node_location.cpp store_index.cpp tidy_names.cpp versions.cpp)
