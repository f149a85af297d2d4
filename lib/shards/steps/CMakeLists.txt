regrow_add_folder(
  buffer_carrier.cpp carry_out.cpp driver.cpp message_steps.cpp node_folder.cpp planning.cpp rebuilder.cpp
  repair_buffers.cpp report_steps.cpp shard_writer.cpp state_plan.cpp tally.cpp)
