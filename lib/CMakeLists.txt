# Compiles some of the library's sources.
function(regrow_add_objects target)
  add_library(${target} OBJECT EXCLUDE_FROM_ALL ${ARGN})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/lib)
  target_compile_definitions(${target} PRIVATE REGROW_BUILDING_LIBRARY REGROW_${REGROW_ARCHITECTURE})
endfunction()

# Likewise, and puts them in every form of the library.
function(regrow_add_part target)
  regrow_add_objects(${target} ${ARGN})
  set_property(GLOBAL APPEND PROPERTY REGROW_OBJECTS $<TARGET_OBJECTS:${target}>)
endfunction()

# Makes the current folder a target that is named for it: lib/code/layered is regrow_code_layered.
function(regrow_add_folder)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR}/lib ${CMAKE_CURRENT_SOURCE_DIR})
  string(MAKE_C_IDENTIFIER regrow_${folder} target)
  regrow_add_part(${target} ${ARGN})
  # The back ends have flags of their own, which a shared header could not match.
  if(NOT REGROW_PRECOMPILE_HEADERS OR folder STREQUAL kernel/isa)
    return()
  elseif(folder STREQUAL base)
    target_precompile_headers(${target} PRIVATE <algorithm> <chrono> <filesystem> <functional> <map> <memory> <mutex>
      <numeric> <optional> <set> <span> <string> <vector>)
  else()
    target_precompile_headers(${target} REUSE_FROM regrow_base)
  endif()
endfunction()

# docs/architecture.md says what each folder is for, and what it may include.
foreach(folder base field kernel matrix bound reed_solomon rlnc code repair shards store c)
  add_subdirectory(${folder})
endforeach()
get_property(REGROW_OBJECTS GLOBAL PROPERTY REGROW_OBJECTS)

# A C linker does not add the C++ runtime by itself.
set(REGROW_CXX_RUNTIME ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM REGROW_CXX_RUNTIME ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_DUPLICATES REGROW_CXX_RUNTIME)

# Links the objects into a library. KIND is STATIC or SHARED, and ARITHMETIC is gf_complete or builtin: see
# field/arithmetic.hpp.
function(regrow_add_library target kind arithmetic)
  add_library(${target} ${kind} ${REGROW_OBJECTS} $<TARGET_OBJECTS:regrow_${arithmetic}>)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${target} PRIVATE Threads::Threads)
  if(arithmetic STREQUAL gf_complete)
    target_link_libraries(${target} PRIVATE ${GF_COMPLETE_LIBRARY})
  endif()
  # A project that has only C has no C++ features to ask for.
  target_compile_features(${target} INTERFACE $<$<BOOL:$<CXX_COMPILER_ID>>:cxx_std_20>)
  if(kind STREQUAL STATIC)
    foreach(library IN LISTS REGROW_CXX_RUNTIME)
      target_link_libraries(${target} INTERFACE $<$<NOT:$<LINK_LANGUAGE:CXX>>:${library}>)
    endforeach()
    regrow_drop_exports(${target})
  else()
    set_target_properties(${target} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
    regrow_limit_exports(${target})
  endif()
endfunction()

regrow_add_library(regrow_static STATIC ${REGROW_ARITHMETIC})
set_target_properties(regrow_static PROPERTIES OUTPUT_NAME regrow)
if(REGROW_SHARED)
  regrow_add_library(regrow SHARED ${REGROW_ARITHMETIC})
else()
  add_library(regrow INTERFACE)
  target_link_libraries(regrow INTERFACE regrow_static)
endif()
add_library(regrow::regrow ALIAS regrow)
add_library(regrow::regrow_static ALIAS regrow_static)
regrow_install_library()

# It needs only the C and C++ runtimes, even where gf-complete is found. The Python package links it.
regrow_add_library(regrow_standalone STATIC builtin)
set_target_properties(regrow_standalone PROPERTIES EXCLUDE_FROM_ALL ON)

# For the project's own tools, tests and benchmarks, which may include private headers.
add_library(regrow_internal INTERFACE)
target_include_directories(regrow_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(regrow_internal INTERFACE regrow_static)
