add_library(store_test_support STATIC failing_disk.cpp test_store.cpp)
target_link_libraries(store_test_support PUBLIC test_main regrow_internal)
target_compile_options(store_test_support PRIVATE ${REGROW_GLUE_FLAGS})

regrow_add_tests(store
  api_test.cpp format_test.cpp plain_reader.cpp quick_test.cpp shapes_test.cpp steps_test.cpp foreign_shards_test.cpp)
target_link_libraries(store_tests PRIVATE store_test_support kernel_test_support)

regrow_add_tests(store_repairs away_test.cpp pages_test.cpp plain_reader.cpp rare_loss_test.cpp)
target_link_libraries(store_repairs_tests PRIVATE store_test_support kernel_test_support)
# Sanitizers make every frame larger.
if(NOT REGROW_SANITIZE)
  target_sources(store_repairs_tests PRIVATE stack_test.cpp)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  target_sources(store_repairs_tests PRIVATE dead_store_test.cpp)
  set_source_files_properties(dead_store_test.cpp PROPERTIES COMPILE_OPTIONS "-O2;-ftree-dse")
endif()

regrow_add_tests(store_faults crash_test.cpp damage_test.cpp refresh_test.cpp history_test.cpp media_test.cpp
  wandering_test.cpp)
target_link_libraries(store_faults_tests PRIVATE store_test_support)

regrow_add_tests(store_calls failing_calls.cpp system_calls_test.cpp)
target_link_libraries(store_calls_tests PRIVATE store_test_support)
foreach(call close fchmod fchown fcntl fgetxattr flock fremovexattr fsetxattr fstat fsync ftruncate getxattr mkdir
    open opendir pread pwritev read readdir rename stat unlink writev)
  target_link_options(store_calls_tests PRIVATE LINKER:--wrap=${call})
endforeach()

regrow_add_tests(store_threads threads_test.cpp)
target_link_libraries(store_threads_tests PRIVATE store_test_support)
regrow_set_case_properties(store_threads_tests LABELS threads)

regrow_add_tests(store_histories away_history_test.cpp long_history_test.cpp plain_reader.cpp shard_histories.cpp)
target_link_libraries(store_histories_tests PRIVATE store_test_support repair_test_support)
