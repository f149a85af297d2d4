regrow_add_folder(decoder.cpp encoder.cpp gathered_block.cpp object_format.cpp)
