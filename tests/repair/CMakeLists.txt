add_library(repair_test_support STATIC cluster.cpp rank_oracle.cpp)
target_link_libraries(repair_test_support PUBLIC kernel_test_support)
# Instrumented, the oracle would take most of a sanitizer run.
set_source_files_properties(rank_oracle.cpp PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=all")

regrow_add_tests(repair
  away_histories_test.cpp away_test.cpp cache_test.cpp checker_test.cpp deep_test.cpp exact_test.cpp
  explicit_16_8_generator_test.cpp explicit_16_8_repair_test.cpp fewer_helpers_test.cpp hard_losses_test.cpp
  originals_test.cpp plan_test.cpp planner_test.cpp random_search_rounds_test.cpp random_search_test.cpp
  read_plan_test.cpp reads_test.cpp sampled_test.cpp scattered_loss_test.cpp)
target_link_libraries(repair_tests PRIVATE repair_test_support)

# Sanitizers bring an allocator of their own.
if(NOT REGROW_SANITIZE)
  regrow_add_tests(repair_allocation allocation_test.cpp)
  target_link_libraries(repair_allocation_tests PRIVATE kernel_test_support)
endif()
