find_path(DOCTEST_INCLUDE_DIR doctest/doctest.h)
if(NOT DOCTEST_INCLUDE_DIR)
  message(FATAL_ERROR "The tests need doctest (on Debian: doctest-dev). -DBUILD_TESTING=OFF leaves them out.")
endif()

add_library(test_main STATIC support/main.cpp)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(test_main SYSTEM PUBLIC ${DOCTEST_INCLUDE_DIR} ${XXHASH_INCLUDE_DIR})
target_compile_options(test_main PRIVATE ${REGROW_GLUE_FLAGS})
target_compile_definitions(test_main PUBLIC
  DOCTEST_CONFIG_SUPER_FAST_ASSERTS XXH_INLINE_ALL REGROW_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

include(TestCases)

# Builds NAME_tests from the given sources, and gives CTest each of its cases.
function(regrow_add_tests name)
  add_executable(${name}_tests ${ARGN})
  target_link_libraries(${name}_tests PRIVATE test_main regrow_internal $<TARGET_NAME_IF_EXISTS:jerasure>)
  target_compile_options(${name}_tests PRIVATE ${REGROW_GLUE_FLAGS})
  regrow_list_cases(${name}_tests)
endfunction()

# These run on every system.
foreach(area kernel rlnc bound reed_solomon code repair c portable)
  add_subdirectory(${area})
endforeach()
# The programs that have cases about the paper, for `scripts/test paper`.
add_custom_target(paper_tests)
add_dependencies(paper_tests bound_tests repair_tests)
if(NOT REGROW_DISK_STORE)
  return()
endif()

foreach(area store salvage host fuzz)
  add_subdirectory(${area})
endforeach()
if(REGROW_BUILD_TOOLS)
  add_subdirectory(cli)
endif()
add_test(NAME readme COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/readme_test.cmake)

# The tutorial's snippets, in order, are one program.
add_custom_command(OUTPUT tutorial.cpp DEPENDS ${PROJECT_SOURCE_DIR}/docs/tutorial.md VERBATIM
  COMMAND sed -n [[/^```cpp/,/^```/{/^```/!p}]] ${PROJECT_SOURCE_DIR}/docs/tutorial.md > tutorial.cpp)
add_executable(tutorial ${CMAKE_CURRENT_BINARY_DIR}/tutorial.cpp)
target_link_libraries(tutorial PRIVATE regrow::regrow)
# The linter only configures, so it would look for a file that has not been made.
set_target_properties(tutorial PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
add_test(NAME tutorial COMMAND tutorial)
set_tests_properties(tutorial PROPERTIES PASS_REGULAR_EXPRESSION
  "fetched 832 packets to rebuild 256\nsent 48 packets to rebuild 12\nthe data is whole")

add_test(NAME includes COMMAND ${PROJECT_SOURCE_DIR}/scripts/check-includes)
add_test(NAME public_client COMMAND ${PROJECT_SOURCE_DIR}/scripts/check-public-client)
