add_subdirectory(io)
add_subdirectory(find)
add_subdirectory(steps)
regrow_add_folder(
  decode.cpp encode.cpp inspect.cpp marks.cpp new_shards.cpp remove.cpp repair_store.cpp store.cpp verify_store.cpp)
