regrow_add_folder(assembler.cpp decoder.cpp encoder.cpp restart_watch.cpp rfc8681.cpp sliding_system.cpp)
