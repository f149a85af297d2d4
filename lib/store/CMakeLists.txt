add_subdirectory(io)
add_subdirectory(find)
regrow_add_folder(
  decode.cpp encode.cpp inspect.cpp new_shards.cpp remove.cpp repair_store.cpp steps.cpp store.cpp verify_store.cpp)
