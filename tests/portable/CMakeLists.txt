# What must hold on every system. All but the hashes go through the shared library, and so through its exports.
regrow_add_tests(hash hash_test.cpp)

add_executable(portable_tests frozen_test.cpp macros_test.cpp)
set_property(SOURCE macros_test.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
if(NOT REGROW_DISK_STORE)
  target_sources(portable_tests PRIVATE no_disk_test.cpp)
endif()
target_link_libraries(portable_tests PRIVATE test_main regrow::regrow Threads::Threads)
target_compile_options(portable_tests PRIVATE ${REGROW_GLUE_FLAGS})
regrow_list_cases(portable_tests)

add_library(digests OBJECT print_digests.cpp)
target_include_directories(digests PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_compile_options(digests PRIVATE ${REGROW_GLUE_FLAGS})
add_executable(print_digests)
target_link_libraries(print_digests PRIVATE digests regrow::regrow)

if(REGROW_ARITHMETIC STREQUAL gf_complete)
  add_executable(print_digests_builtin)
  target_link_libraries(print_digests_builtin PRIVATE digests regrow_standalone)
  add_test(NAME same_bytes COMMAND ${CMAKE_COMMAND} -DWITH=$<TARGET_FILE:print_digests>
    -DWITHOUT=$<TARGET_FILE:print_digests_builtin> -P ${CMAKE_CURRENT_SOURCE_DIR}/same_bytes_test.cmake)
endif()

# A build with the disk store runs the examples from their own folder. Some of them need sockets or a peer.
if(NOT REGROW_DISK_STORE)
  file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.c ${PROJECT_SOURCE_DIR}/examples/*.cpp)
  list(FILTER examples EXCLUDE REGEX "/([^/]*(udp|isal|jerasure)[^/]*)\\.cpp$")
  foreach(source IN LISTS examples)
    cmake_path(GET source FILENAME name)
    string(MAKE_C_IDENTIFIER example_${name} name)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE regrow::regrow)
    target_compile_options(${name} PRIVATE ${REGROW_GLUE_FLAGS})
    add_test(NAME ${name} COMMAND ${name})
  endforeach()
endif()
