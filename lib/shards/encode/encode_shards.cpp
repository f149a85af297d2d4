#include "shards/encode/encode_shards.hpp"

#include "base/parallel.hpp"
#include "shards/encode/record_encoder.hpp"
#include "shards/format/names.hpp"

namespace regrow {

std::string checked_name(const Code& code, const EncodeOptions& options) {
  std::string name = options.name.empty() ? default_name : options.name;
  check_name(name, code.units());
  return name;
}

Geometry geometry_for(const Code& code, const EncodeOptions& options, std::uint64_t size) {
  return {code, options.packet_size.value_or(Geometry::default_packet_size(code)), size};
}

FileSummary summarize_encoding(const StoredFile& file) {
  FileSummary summary{file.info()};
  if (std::string caveat = file.code.caveat(); !caveat.empty()) summary.notes.push_back(std::move(caveat));
  return summary;
}

FileSummary encode_to_shards(const Code& code, ByteView data, const MakeShard& make_shard,
                             const EncodeOptions& options) {
  const std::string name = checked_name(code, options);
  const Geometry geometry = geometry_for(code, options, data.size());
  RunOptions run = options.run;
  const bool in_order = worker_count(run.threads, 0, data.size()) == 1 || geometry.segments() <= 1;
  if (in_order) run.threads = 1;
  std::vector<std::unique_ptr<File>> shards(code.n());
  std::vector<File*> targets(code.n());
  for (unsigned node = 0; node < code.n(); ++node) {
    shards[node] = make_shard(geometry.shard_bytes(), in_order);
    targets[node] = shards[node].get();
  }
  const StoredFile file = encode_records(code, geometry, *memory_source(data), targets, name, run);
  for (unsigned node = 0; node < code.n(); ++node) finish_shard(*shards[node], file, node, 0);
  return summarize_encoding(file);
}

}  // namespace regrow
