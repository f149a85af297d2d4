regrow_add_folder(elimination.cpp explicit_16_8_generator.cpp generators.cpp point_products.cpp rows.cpp subset_walk.cpp)
