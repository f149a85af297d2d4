add_executable(regrow_mpi
  caller.cpp cluster_carrier.cpp cluster_files.cpp exchange.cpp main.cpp node_server.cpp world.cpp)
set_target_properties(regrow_mpi PROPERTIES OUTPUT_NAME regrow-mpi)
# The one seam to the library's private headers. A rank streams packets into the middle of a repair and lends
# its folder to another rank, which the public calls cannot do. No other folder of tools/ may cross it.
target_link_libraries(regrow_mpi PRIVATE regrow_cli regrow_internal MPI::MPI_C)
# Only MPI's C interface is used.
target_compile_definitions(regrow_mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_compile_options(regrow_mpi PRIVATE ${REGROW_GLUE_FLAGS})
regrow_install_tool(regrow_mpi regrow-mpi)
