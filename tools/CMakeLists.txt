regrow_find_header(CLI11 CLI/App.hpp libcli11-dev)
regrow_find_header(NLOHMANN_JSON nlohmann/json_fwd.hpp nlohmann-json3-dev)

# The frame and the commands, for regrow, regrow-mpi and the tests.
add_library(regrow_cli STATIC
  cli/arguments.cpp
  cli/command.cpp
  cli/console.cpp
  cli/format.cpp
  cli/help.cpp
  cli/interrupts.cpp
  cli/json.cpp
  cli/option_parser.cpp
  cli/program.cpp
  cli/shared_options.cpp
  cli/streams.cpp
  cli/values.cpp

  commands/catalog_commands.cpp
  commands/driver.cpp
  commands/info.cpp
  commands/inspect.cpp
  commands/outcomes.cpp
  commands/simulate.cpp
  commands/step_commands.cpp
  commands/store_commands.cpp
  commands/tradeoff.cpp
  commands/tradeoff_plot.cpp
)
target_include_directories(regrow_cli PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(regrow_cli SYSTEM PUBLIC ${NLOHMANN_JSON_INCLUDE_DIR} PRIVATE ${CLI11_INCLUDE_DIR})
# Not regrow_internal: what the tool can do, any user of the library can.
target_link_libraries(regrow_cli PUBLIC regrow_static)
target_compile_options(regrow_cli PRIVATE ${REGROW_GLUE_FLAGS})

# The target `regrow` is the shared library.
add_executable(regrow_tool regrow.cpp)
set_target_properties(regrow_tool PROPERTIES OUTPUT_NAME regrow)
target_link_libraries(regrow_tool PRIVATE regrow_cli)
regrow_install_tool(regrow_tool regrow)

find_package(MPI COMPONENTS C QUIET)
if(MPI_C_FOUND)
  add_subdirectory(mpi)
else()
  message(STATUS "No MPI (on Debian: libopenmpi-dev): regrow-mpi is left out")
endif()
