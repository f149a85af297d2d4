# Each folder includes only the folders before it; the files beside this one tie them together.
target_sources(regrow_objects PRIVATE
  io/descriptor.cpp io/disk.cpp io/memory.cpp io/staged_file.cpp io/stream.cpp
  format/fingerprint.cpp format/message.cpp format/names.cpp format/plan.cpp format/record.cpp
  format/report.cpp format/stored_file.cpp
  scan/catalog.cpp scan/head_finder.cpp scan/node_folder.cpp scan/node_reader.cpp scan/scan.cpp
  scan/shard_reader.cpp scan/site.cpp scan/strangers.cpp scan/survey.cpp
  mend/message_steps.cpp mend/planning.cpp mend/rebuilder.cpp mend/report_steps.cpp mend/shard_writer.cpp
  mend/workbench.cpp
  decode.cpp encode.cpp inspect.cpp new_shards.cpp repair_store.cpp segment_decoder.cpp)
