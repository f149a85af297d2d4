target_sources(regrow_objects PRIVATE shards.cpp steps.cpp store.cpp)
