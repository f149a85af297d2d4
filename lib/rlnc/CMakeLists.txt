add_subdirectory(block)
add_subdirectory(object)
add_subdirectory(stream)
