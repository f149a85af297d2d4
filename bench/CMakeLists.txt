find_package(benchmark QUIET)
if(NOT benchmark_FOUND)
  message(STATUS "No Google Benchmark (on Debian: libbenchmark-dev): the benchmarks are left out")
  return()
endif()

# What all suites share: the race, the peers and the tables.
add_library(bench_frame STATIC chart.cpp packets.cpp peers.cpp race.cpp tables.cpp)
target_include_directories(bench_frame PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(bench_frame PUBLIC regrow_internal jerasure benchmark::benchmark)
target_compile_definitions(bench_frame PUBLIC REGROW_${REGROW_ARCHITECTURE})
target_compile_options(bench_frame PUBLIC ${REGROW_GLUE_FLAGS})
# This file has a peer's loop on the clock, so no flag may slow it. Newer ISA-L deprecates the entry points that
# pick an instruction set.
set_property(SOURCE peers.cpp PROPERTY COMPILE_OPTIONS -O3 -Wno-deprecated-declarations)
if(TARGET isal)
  target_link_libraries(bench_frame PUBLIC isal)
  target_compile_definitions(bench_frame PUBLIC REGROW_HAS_ISAL)
endif()

add_executable(regrow_bench main.cpp)

# Builds a folder's sources as bench_NAME.
function(regrow_add_suite name)
  add_library(bench_${name} STATIC ${ARGN})
  target_link_libraries(bench_${name} PUBLIC bench_frame)
  target_link_libraries(regrow_bench PRIVATE bench_${name})
endfunction()

foreach(suite kernel plain code rlnc shards)
  add_subdirectory(${suite})
endforeach()

# Every cell checks its bytes, so a few of them keep the benchmarks from rotting. No time is judged.
string(JOIN | few_cells "/(10→4|.4,2.|.6,4.)/" "/(32.32|10.4), 1 KiB/" "^generation/32/" "^depth/depth 2/" "^object/64 KiB/"
  "layered/(encode|repair)" "^paper/" "^stream/32/" "^transfer/1 MB/" "^update/ReedSolomon/512" "^check/.*cauchy/4 K"
  "^trace/.14,10.*/4 K")
add_test(NAME bench COMMAND regrow_bench --quick --benchmark_filter=${few_cells})
