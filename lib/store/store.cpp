#include <regrow/store.hpp>

#include "shards/format/names.hpp"
#include "store/commands.hpp"
#include "store/paths.hpp"

namespace regrow {

using namespace folder_store;

FileSummary encode_file(const Code& code, const Path& file, const Path& store, const EncodeOptions& options) {
  EncodeOptions named = options;
  if (named.name.empty() && file != standard_input_path) named.name = file.filename().string();
  return encode_to_store(disk(), code, *file_source(file.string()), store.string(), named);
}

FileSummary encode_stream(const Code& code, std::istream& input, const Path& store,
                          const EncodeOptions& options) {
  return encode_to_store(disk(), code, *stream_source(input), store.string(), options);
}

FileSummary decode_file(const PathList& paths, const Path& output, const DecodeOptions& options) {
  return decode_paths(disk(), as_strings(paths), *file_sink(output.string(), options.overwrite), options);
}

FileSummary decode_stream(const PathList& paths, std::ostream& output, const DecodeOptions& options) {
  return decode_paths(disk(), as_strings(paths), *stream_sink(output), options);
}

Health verify_store(const PathList& paths, const RunOptions& run) {
  return verify_paths(disk(), as_strings(paths), run);
}

Health verify_file(const PathList& paths, const std::string& name, const RunOptions& run) {
  check_name(name, 1);
  return verify_paths(disk(), as_strings(paths), run, name);
}

RepairSummary repair_store(const Path& store, const RepairOptions& options, const RunOptions& run) {
  const RepairTally tally = repair_in_process(disk(), store.string(), options, run);
  return require_complete(tally, tally.failures.empty() ? 0 : tally.failures.begin()->second.error_number());
}

FileList list_files(const PathList& paths, const RunOptions& run) {
  return list_paths(disk(), as_strings(paths), run);
}

std::vector<std::string> remove_file(const Path& store, const std::string& name, const RunOptions& run) {
  return remove_from_store(disk(), store.string(), name, run);
}

ShardInfo inspect_shard(const Path& shard, const std::function<void(const StoredPacket&)>& visit) {
  const ShardHeader header = require_shard_header(disk(), shard.string());
  if (visit) list_packets(disk(), shard.string(), header, visit);
  return {
      header.file.info(),         header.node, header.unit, header.file.format(), header.file.version.number,
      disk().mark(shard.string())};
}

}  // namespace regrow
