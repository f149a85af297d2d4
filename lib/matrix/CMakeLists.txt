regrow_add_folder(elimination.cpp generators.cpp point_products.cpp rows.cpp subset_walk.cpp)
