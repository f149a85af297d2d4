regrow_add_folder(
  buffer_carrier.cpp carry_out.cpp driver.cpp message_steps.cpp planning.cpp rebuilder.cpp repair_buffers.cpp
  report_steps.cpp state_plan.cpp tally.cpp)
