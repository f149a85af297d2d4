#pragma once

#include <functional>

#include "store/format/stored_file.hpp"
#include "store/io/file_system.hpp"

namespace regrow {

struct PacketEntry {
  std::uint64_t segment;
  unsigned slot;
  std::uint64_t offset;  ///< Of the payload in the shard: where it is, or else where it should be.
  std::size_t length;
  bool ok;
  std::vector<Element> coefficients;  ///< All zero if they are lost too.
};

/// Refuses a file that has no intact header.
ShardHeader inspect_shard(FileSystem& files, const std::string& path);

/// Checks each packet of a shard, in order.
void list_packets(FileSystem& files, const std::string& path, const ShardHeader& header,
                  const std::function<void(const PacketEntry&)>& visit);

}  // namespace regrow
