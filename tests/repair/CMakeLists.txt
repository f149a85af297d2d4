add_library(repair_test_support STATIC cluster.cpp rank_oracle.cpp)
target_link_libraries(repair_test_support PUBLIC kernel_test_support)
# Instrumented, the oracle would take most of a sanitizer run.
set_source_files_properties(rank_oracle.cpp PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=all")

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
list(FILTER sources EXCLUDE REGEX "allocation_test|read_plan_test|deep_test|_deep_")
regrow_add_tests(repair ${sources})
target_link_libraries(repair_tests PRIVATE repair_test_support)
file(GLOB sources CONFIGURE_DEPENDS read_plan_test.cpp deep_test.cpp *_deep_*.cpp)
regrow_add_tests(deep_repair ${sources})
target_link_libraries(deep_repair_tests PRIVATE repair_test_support)

# Sanitizers bring an allocator of their own.
if(NOT REGROW_SANITIZE)
  regrow_add_tests(repair_allocation allocation_test.cpp)
  target_link_libraries(repair_allocation_tests PRIVATE kernel_test_support)
endif()
