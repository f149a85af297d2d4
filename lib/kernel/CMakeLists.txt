target_sources(regrow_objects PRIVATE transform.cpp)
