# A project with no C++ compiler, linked to each installed library. scripts/test-packaging runs it.
cmake_minimum_required(VERSION 3.21)
project(c_only LANGUAGES C)
enable_testing()
find_package(regrow 1 REQUIRED)

foreach(library regrow regrow_static)
  add_executable(with_${library} multiply.c)
  target_link_libraries(with_${library} PRIVATE regrow::${library})
  add_test(NAME ${library} COMMAND with_${library})
endforeach()
