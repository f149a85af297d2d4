regrow_add_tests(rlnc coding_test.cpp format_test.cpp plain_decoder.cpp restart_test.cpp)
target_link_libraries(rlnc_tests PRIVATE kernel_test_support)

regrow_add_tests(stream plain_stream.cpp stream_format_test.cpp stream_loss_test.cpp stream_refusal_test.cpp)
target_link_libraries(stream_tests PRIVATE kernel_test_support)

regrow_add_tests(object object_format_test.cpp object_test.cpp)

# Sanitizers bring an allocator of their own.
if(NOT REGROW_SANITIZE)
  regrow_add_tests(link_memory memory_test.cpp)
endif()
