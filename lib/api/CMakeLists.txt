target_sources(regrow_objects PRIVATE shards.cpp store.cpp)
