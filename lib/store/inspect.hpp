#pragma once

#include <regrow/store.hpp>

#include "store/format/stored_file.hpp"
#include "store/io/file_system.hpp"

namespace regrow {

/// Refuses a file that has no intact header.
ShardHeader require_shard_header(FileSystem& files, const std::string& path);

/// Checks each packet of a shard, in order.
void list_packets(FileSystem& files, const std::string& path, const ShardHeader& header,
                  const std::function<void(const StoredPacket&)>& visit);

}  // namespace regrow
