# Gives CTest each case of a doctest program as a test of the same name. The program is asked for its cases when
# CTest starts, by ReadTestCases.cmake.
function(regrow_list_cases target)
  if(CMAKE_CROSSCOMPILING)
    # Starting an emulator for each case would take longer than the cases do.
    add_test(NAME ${target} COMMAND ${target})
    return()
  endif()
  set(script ${CMAKE_CURRENT_BINARY_DIR}/${target}_cases)
  file(GENERATE OUTPUT ${script}-$<CONFIG>.cmake CONTENT "
    include([[${CMAKE_CURRENT_FUNCTION_LIST_DIR}/ReadTestCases.cmake]])
    read_test_cases([[$<TARGET_FILE:${target}>]] [[$<TARGET_PROPERTY:${target},REGROW_CASE_SUFFIX>]]
      \"$<TARGET_PROPERTY:${target},REGROW_CASE_PROPERTIES>\")\n")
  if(CMAKE_CONFIGURATION_TYPES)
    file(WRITE ${script}.cmake "include(\"${script}-\${CTEST_CONFIGURATION_TYPE}.cmake\")\n")
  else()
    file(WRITE ${script}.cmake "include([[${script}-${CMAKE_BUILD_TYPE}.cmake]])\n")
  endif()
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${script}.cmake)
endfunction()

# The programs whose cases are labelled `threads`, for ThreadSanitizer.
add_custom_target(threaded_tests)

# Like set_tests_properties(), for every case of a program.
function(regrow_set_case_properties target)
  set_property(TARGET ${target} APPEND PROPERTY REGROW_CASE_PROPERTIES ${ARGN})
  if(threads IN_LIST ARGN)
    add_dependencies(threaded_tests ${target})
  endif()
endfunction()
