regrow_add_folder(product.cpp row_groups.cpp run.cpp schedule.cpp)
