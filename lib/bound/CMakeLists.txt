regrow_add_folder(cut_set.cpp fraction.cpp tradeoff.cpp)
