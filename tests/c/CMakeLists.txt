regrow_add_tests(c
  buffers_test.cpp code_test.cpp linear_code_test.cpp rlnc_link_test.cpp rlnc_test.cpp shards_test.cpp)
if(REGROW_DISK_STORE)
  target_sources(c_tests PRIVATE store_test.cpp)
endif()
