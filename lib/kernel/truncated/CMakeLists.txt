regrow_add_folder(chain.cpp sliced_fft.cpp truncated.cpp)
