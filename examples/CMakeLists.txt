# A project of its own: copy this folder to start one.
#   cmake -S . -B build [-DCMAKE_PREFIX_PATH=PREFIX]    uses an installed regrow
#   cmake -S . -B build -DREGROW_GIT_URL=URL            fetches and builds it
cmake_minimum_required(VERSION 3.21)
project(regrow_examples LANGUAGES C CXX)
enable_testing()

set(REGROW_GIT_URL "" CACHE STRING "Repository to fetch regrow from, instead of finding it installed")
set(REGROW_GIT_TAG main CACHE STRING "Branch, tag or commit to fetch")

if(REGROW_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(regrow GIT_REPOSITORY ${REGROW_GIT_URL} GIT_TAG ${REGROW_GIT_TAG})
  FetchContent_MakeAvailable(regrow)
elseif(NOT TARGET regrow::regrow)
  find_package(regrow 1 REQUIRED)
endif()

# Builds one source file as example_NAME, and runs it as a test.
function(add_example source)
  cmake_path(GET source STEM name)
  add_executable(example_${name} ${source})
  target_link_libraries(example_${name} PRIVATE regrow::regrow)
  target_compile_options(example_${name} PRIVATE ${REGROW_GLUE_FLAGS})
  add_test(NAME example_${name} COMMAND example_${name})
endfunction()

add_example(broadcast_caches.cpp)
add_example(choose_code.cpp)
add_example(fewer_helpers.cpp)
add_example(from_c.c)
add_example(lossy_link_in_c.c)
add_example(object_store.cpp)
add_example(object_store_in_c.c)
add_example(own_transport.cpp)
add_example(paper_example_2.cpp)
add_example(parity_in_c.c)
add_example(quick_start.cpp)
add_example(rack_repair.cpp)
add_example(read_by_cost.c)
add_example(udp_relay.cpp)
add_example(udp_stream.cpp)

# This one calls ISA-L itself, and is left out without it.
find_path(ISAL_INCLUDE_DIR isa-l.h)
find_library(ISAL_LIBRARY isal)
if(ISAL_INCLUDE_DIR AND ISAL_LIBRARY)
  add_example(trace_repair_of_isal.cpp)
  target_include_directories(example_trace_repair_of_isal SYSTEM PRIVATE ${ISAL_INCLUDE_DIR})
  target_link_libraries(example_trace_repair_of_isal PRIVATE ${ISAL_LIBRARY})
endif()

# This one calls Jerasure itself, to show that the bytes agree.
find_path(JERASURE_INCLUDE_DIR jerasure.h REQUIRED)
find_library(JERASURE_LIBRARY Jerasure REQUIRED)
add_example(from_jerasure.cpp)
target_include_directories(example_from_jerasure SYSTEM PRIVATE
  ${JERASURE_INCLUDE_DIR} ${JERASURE_INCLUDE_DIR}/jerasure)
target_link_libraries(example_from_jerasure PRIVATE ${JERASURE_LIBRARY})
