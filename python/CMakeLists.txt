find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -c "import pybind11; print(pybind11.get_include())"
  OUTPUT_VARIABLE pybind11_hint OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_path(PYBIND11_INCLUDE_DIR pybind11/pybind11.h HINTS ${pybind11_hint})
regrow_find_header(PYBIND11 pybind11/pybind11.h pybind11-dev)
# setup.py puts this file in the wheel.
regrow_write_notices(${CMAKE_CURRENT_BINARY_DIR}/copyright xxHash pybind11)

Python_add_library(regrow_python MODULE WITH_SOABI
  binding/arguments.cpp binding/borrowed.cpp binding/code.cpp binding/coefficients.cpp binding/field.cpp
  binding/interpreter.cpp binding/long_call.cpp binding/module.cpp binding/packets.cpp binding/plans.cpp
  binding/read_plan.cpp binding/reed_solomon.cpp binding/results.cpp binding/rlnc.cpp binding/rlnc_object.cpp
  binding/rlnc_stream.cpp binding/shards.cpp binding/store.cpp binding/theory.cpp binding/trace_plan.cpp
  binding/transform.cpp binding/update.cpp binding/word_matrix.cpp)
target_include_directories(regrow_python PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(regrow_python SYSTEM PRIVATE ${PYBIND11_INCLUDE_DIR})
target_link_libraries(regrow_python PRIVATE regrow_standalone)
target_compile_options(regrow_python PRIVATE ${REGROW_GLUE_FLAGS})
set(package ${CMAKE_CURRENT_BINARY_DIR}/regrow)
set_target_properties(regrow_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  # Another copy of regrow in the process must not stand in for this one.
  target_link_options(regrow_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

add_library(regrow_python_peer MODULE EXCLUDE_FROM_ALL bench/native.cpp)
target_link_libraries(regrow_python_peer PRIVATE regrow_standalone)

# With these links, PYTHONPATH=BUILD/python imports the package as it stands in the checkout.
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/regrow regrow/*.py regrow/*.pyi)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/regrow/${module} ${package}/${module} SYMBOLIC)
endforeach()

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING AND REGROW_BUILD_TOOLS)
  set(pytest Python::Interpreter -B -m pytest -q -p no:cacheprovider)
  add_test(NAME python COMMAND ${pytest} ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  add_test(NAME python_release_2 COMMAND ${pytest} ${PROJECT_SOURCE_DIR}/tests/data/python-2/tests)
  add_test(NAME python_release_3 COMMAND ${pytest} ${PROJECT_SOURCE_DIR}/tests/data/python-3/tests)
  set_tests_properties(python python_release_2 python_release_3 PROPERTIES
    ENVIRONMENT "PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR};REGROW_TOOL=$<TARGET_FILE:regrow_tool>")
endif()
