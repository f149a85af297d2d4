# CTest reads this file. See TestCases.cmake.
cmake_policy(VERSION 3.21)

function(list_cases variable program)
  execute_process(COMMAND ${program} --list-test-cases --no-intro ${ARGN}
    OUTPUT_VARIABLE text RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "${program} cannot list its cases: ${status}")
  endif()
  string(REGEX REPLACE "(\\[doctest\\]|=====)[^\n]*\n" "" text "${text}")
  # A filter would take these for separators or wildcards, and might then run nothing and pass.
  if(text MATCHES "[^\n]*[][,;*?\\\\][^\n]*")
    message(FATAL_ERROR "The name of a test case may hold none of , ; * ? [ ] \\ but this does: ${CMAKE_MATCH_0}")
  endif()
  string(REGEX MATCHALL "[^\n]+" names "${text}")
  set(${variable} "${names}" PARENT_SCOPE)
endfunction()

# Each case is labelled with its program, and with `paper` if its suite is about the paper.
function(read_test_cases program suffix properties)
  cmake_path(GET program STEM label)
  if(NOT EXISTS ${program})
    add_test("${label} is not built" ${program})
    set_tests_properties("${label} is not built" PROPERTIES ${properties} LABELS ${label})
    return()
  endif()
  list_cases(cases ${program})
  list_cases(paper_cases ${program} --test-suite=*paper*)
  foreach(case IN LISTS cases)
    set(name "${case}${suffix}")
    set(labels ${label})
    if(case IN_LIST paper_cases)
      list(APPEND labels paper)
    endif()
    add_test("${name}" ${program} "--test-case=${case}" --no-intro)
    set_tests_properties("${name}" PROPERTIES ${properties} LABELS "${labels}"
      FAIL_REGULAR_EXPRESSION "test cases: +0 ")
  endforeach()
endfunction()
