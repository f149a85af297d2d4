# Gives regrow::regrow, the shared library, and regrow::regrow_static.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/regrow-targets.cmake)
