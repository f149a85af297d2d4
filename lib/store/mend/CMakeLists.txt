target_sources(regrow_objects PRIVATE
  carry_out.cpp message_steps.cpp node_faults.cpp node_folder.cpp planning.cpp rebuilder.cpp report_steps.cpp
  shard_writer.cpp workbench.cpp)
