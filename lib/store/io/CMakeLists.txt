target_sources(regrow_objects PRIVATE
  descriptor.cpp disk.cpp memory.cpp refusal.cpp staged_file.cpp stream.cpp)
