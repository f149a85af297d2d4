target_sources(regrow_objects PRIVATE convert.cpp guard.cpp rlnc.cpp shards.cpp store.cpp transform.cpp)
