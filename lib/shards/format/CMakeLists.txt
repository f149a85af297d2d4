regrow_add_folder(
  fingerprint.cpp geometry.cpp head_finder.cpp message.cpp names.cpp packet_checker.cpp plan.cpp record.cpp report.cpp
  stored_file.cpp)
