target_sources(regrow_objects PRIVATE cut_set.cpp fraction.cpp tradeoff.cpp)
