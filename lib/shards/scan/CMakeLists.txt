regrow_add_folder(
  corrections.cpp damage_map.cpp loss.cpp node_reader.cpp packet_set.cpp scan.cpp segment_reader.cpp shard_reader.cpp
  suspects.cpp)
