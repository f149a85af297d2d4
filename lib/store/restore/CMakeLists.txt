target_sources(regrow_objects PRIVATE
  restore_file.cpp segment_decoder.cpp slow_nodes.cpp)
