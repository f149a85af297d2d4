regrow_add_folder(staged_file.cpp wait_for_lock.cpp)

# Only these files call the operating system.
if(REGROW_DISK_STORE)
  target_sources(regrow_store_io PRIVATE descriptor.cpp disk.cpp disk_locks.cpp disk_permissions.cpp disk_streams.cpp)
else()
  target_sources(regrow_store_io PRIVATE no_disk.cpp)
endif()
