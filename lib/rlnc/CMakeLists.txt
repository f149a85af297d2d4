add_subdirectory(block)
