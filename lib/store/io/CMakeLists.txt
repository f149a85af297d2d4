target_sources(regrow_objects PRIVATE
  descriptor.cpp disk.cpp disk_locks.cpp disk_permissions.cpp memory.cpp refusal.cpp staged_file.cpp stream.cpp
  wait_for_lock.cpp)
