regrow_add_folder(
  buffer_carrier.cpp carry_out.cpp costs.cpp driver.cpp message_steps.cpp planning.cpp rare_losses.cpp rebuilder.cpp
  repair_buffers.cpp report_steps.cpp state_plan.cpp tally.cpp)
