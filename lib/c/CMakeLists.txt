target_sources(regrow_objects PRIVATE guard.cpp shards.cpp transform.cpp)
