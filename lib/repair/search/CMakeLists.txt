regrow_add_folder(known_cuts.cpp local_search.cpp moves.cpp random_draw.cpp random_search.cpp rank_cut.cpp shares.cpp)
