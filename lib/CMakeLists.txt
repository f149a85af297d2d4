add_library(regrow_objects OBJECT)
target_include_directories(regrow_objects PRIVATE ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(regrow_objects SYSTEM PRIVATE ${REGROW_DEPENDENCY_INCLUDES})

# A layer includes only the layers before it.
foreach(layer base field kernel matrix rlnc bound code repair store api c)
  add_subdirectory(${layer})
endforeach()
regrow_unify_by_folder(regrow_objects)

add_library(regrow SHARED $<TARGET_OBJECTS:regrow_objects>)
add_library(regrow_static STATIC $<TARGET_OBJECTS:regrow_objects>)
foreach(target regrow regrow_static)
  add_library(regrow::${target} ALIAS ${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME regrow)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${target} PRIVATE ${REGROW_DEPENDENCY_LIBRARIES})
  # A project that has only C has no C++ features to ask for.
  target_compile_features(${target} INTERFACE $<$<BOOL:$<CXX_COMPILER_ID>>:cxx_std_20>)
endforeach()

# A C linker does not add the C++ runtime by itself.
set(REGROW_CXX_RUNTIME ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM REGROW_CXX_RUNTIME ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
target_link_libraries(regrow_static INTERFACE "$<INSTALL_INTERFACE:${REGROW_CXX_RUNTIME}>")

set_target_properties(regrow PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  set_target_properties(regrow PROPERTIES LINK_DEPENDS ${exports})
  target_link_options(regrow PRIVATE LINKER:--version-script=${exports} LINKER:--as-needed)
  if(NOT REGROW_SANITIZE)
    target_link_options(regrow PRIVATE LINKER:--no-undefined)
  endif()
endif()
if(REGROW_INSTALL)
  regrow_install_library()
endif()

# For the project's own tools, tests and benchmarks, which may include private headers.
add_library(regrow_internal INTERFACE)
target_include_directories(regrow_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(regrow_internal SYSTEM INTERFACE ${REGROW_DEPENDENCY_INCLUDES})
target_link_libraries(regrow_internal INTERFACE regrow_static ${REGROW_DEPENDENCY_LIBRARIES})
