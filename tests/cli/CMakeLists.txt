# Runs the built programs and reads their JSON.
add_library(test_process STATIC process.cpp json_reader.cpp)
target_link_libraries(test_process PUBLIC test_main regrow_cli PRIVATE regrow_internal)
target_compile_definitions(test_process PRIVATE REGROW_TOOL="$<TARGET_FILE:regrow_tool>")
target_compile_options(test_process PRIVATE ${REGROW_GLUE_FLAGS})
add_dependencies(test_process regrow_tool)

regrow_add_tests(cli
  deletion_test.cpp
  frame_test.cpp
  options_test.cpp
  simulate_test.cpp
  store_test.cpp
  summaries_test.cpp
  system_test.cpp
  tradeoff_test.cpp
  values_test.cpp
  versions_test.cpp
)
target_link_libraries(cli_tests PRIVATE test_process)

# Open MPI leaks by design, so the sanitizers would fail every run.
if(TARGET regrow_mpi AND NOT REGROW_SANITIZE)
  regrow_add_tests(mpi mpi_test.cpp)
  target_link_libraries(mpi_tests PRIVATE test_process)
  add_dependencies(mpi_tests regrow_mpi)
  regrow_set_case_properties(mpi_tests RUN_SERIAL ON TIMEOUT 600)
endif()
