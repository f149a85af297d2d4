regrow_add_folder(encode_shards.cpp record_encoder.cpp)
