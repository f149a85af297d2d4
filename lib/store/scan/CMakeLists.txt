target_sources(regrow_objects PRIVATE
  node_reader.cpp scan.cpp shard_reader.cpp survey.cpp)
