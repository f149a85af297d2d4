target_sources(regrow_objects PRIVATE
  carry_out.cpp message_steps.cpp node_faults.cpp node_folder.cpp planning.cpp rebuilder.cpp
  refresh_passes.cpp report_steps.cpp shard_writer.cpp repair_buffers.cpp)
