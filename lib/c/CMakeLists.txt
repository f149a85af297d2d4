target_sources(regrow_objects PRIVATE guard.cpp transform.cpp)
