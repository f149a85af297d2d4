regrow_add_folder(decoder.cpp encoder.cpp packet.cpp partial_inverse.cpp receiver.cpp recoder.cpp)
