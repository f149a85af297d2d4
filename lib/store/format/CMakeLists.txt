target_sources(regrow_objects PRIVATE
  fingerprint.cpp head_finder.cpp message.cpp names.cpp plan.cpp record.cpp report.cpp stored_file.cpp)
