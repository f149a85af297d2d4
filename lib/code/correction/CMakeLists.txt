regrow_add_folder(correction.cpp error_locator.cpp segment_correction.cpp)
