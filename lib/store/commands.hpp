#pragma once

#include <regrow/store.hpp>

#include "store/find/locate_nodes.hpp"
#include "store/find/store_index.hpp"
#include "store/io/disk.hpp"
#include "store/steps/folder_carrier.hpp"

// The commands on a store. A store is a folder of node folders and has no index, so each command first finds
// a name's shards by their headers, locks the name, and chooses its current version (find/). It then works on
// the open shards, with lib/shards. The commands see their medium only as a FileSystem, so they run
// alike on a disk, on the ranks of a cluster, and on the tests' failing disks.
namespace regrow::folder_store {

/// Stores all of `source` under `options.name`, or under the default name if that is empty.
FileSummary encode_to_store(FileSystem& files, const Code& code, Source& source, const std::string& store,
                            const EncodeOptions& options);

/// Restores a file, or a range of it, from the shards under `paths`, and commits `output`.
FileSummary decode_paths(FileSystem& files, const std::vector<std::string>& paths, Sink& output,
                         const DecodeOptions& options);

/// Checks the file called `name`, or with no name every file.
Health verify_paths(FileSystem& files, const std::vector<std::string>& paths, const RunOptions& run,
                    const std::string& name = {}, const MakeCarrier& make_carrier = make_folder_carrier);

FileList list_paths(FileSystem& files, const std::vector<std::string>& paths, const RunOptions& run);

/// Finds and locks each file of a store, has the driver repair it, and tidies its names. What it cannot
/// repair is listed in the result.
RepairTally repair_in_process(FileSystem& files, const std::string& store, const RepairOptions& options,
                              const RunOptions& run, const MakeCarrier& make_carrier = make_folder_carrier);

/// Leaves a tombstone on each node that is there, and then deletes the file's shards.
Notes remove_from_store(FileSystem& files, const std::string& store, const std::string& name,
                        const RunOptions& run);

/// Refuses a file that has no intact header.
ShardHeader require_shard_header(FileSystem& files, const std::string& path);

/// Checks each packet of a shard, in order.
void list_packets(FileSystem& files, const std::string& path, const ShardHeader& header,
                  const std::function<void(const StoredPacket&)>& visit);

}  // namespace regrow::folder_store
