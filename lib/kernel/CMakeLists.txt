add_subdirectory(isa)
add_subdirectory(tiles)
add_subdirectory(butterflies)
add_subdirectory(truncated)
regrow_add_folder(
  byte_maps.cpp dispatch.cpp sizes.cpp stages.cpp thread_scratch.cpp transform.cpp transform_compare.cpp
  transform_part.cpp)
# On Windows it includes a header whose macros would leak into the other files.
set_property(SOURCE thread_scratch.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
