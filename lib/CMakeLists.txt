add_library(regrow_objects OBJECT)
target_include_directories(regrow_objects PRIVATE ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(regrow_objects SYSTEM PRIVATE ${REGROW_DEPENDENCY_INCLUDES})

# A layer includes only the layers before it.
foreach(layer base field kernel matrix bound code repair store c)
  add_subdirectory(${layer})
endforeach()

add_library(regrow SHARED $<TARGET_OBJECTS:regrow_objects>)
add_library(regrow_static STATIC $<TARGET_OBJECTS:regrow_objects>)
foreach(target regrow regrow_static)
  add_library(regrow::${target} ALIAS ${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME regrow)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${target} PRIVATE ${REGROW_DEPENDENCY_LIBRARIES})
endforeach()

# For the project's own tools, tests and benchmarks, which may include private headers.
add_library(regrow_internal INTERFACE)
target_include_directories(regrow_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(regrow_internal SYSTEM INTERFACE ${REGROW_DEPENDENCY_INCLUDES})
target_link_libraries(regrow_internal INTERFACE regrow_static ${REGROW_DEPENDENCY_LIBRARIES})
