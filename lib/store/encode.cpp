#include "base/parallel.hpp"
#include "shards/encode/encode_shards.hpp"
#include "shards/encode/record_encoder.hpp"
#include "store/commands.hpp"
#include "store/marks.hpp"
#include "store/new_shards.hpp"

namespace regrow::folder_store {

FileSummary encode_to_store(FileSystem& files, const Code& code, Source& source, const std::string& store,
                            const EncodeOptions& options) {
  const std::string name = checked_name(code, options);
  const Geometry expected = geometry_for(code, options, source.expected_size().value_or(0));
  const unsigned workers = worker_count(options.run.threads, 0, source.expected_size().value_or(UINT64_MAX));

  NewShards shards(files, store, code, name, options);
  const auto for_each_shard = [&](const std::function<void(File&, unsigned node, unsigned unit)>& work) {
    parallel_for(std::uint64_t{code.n()} * code.units(), workers,
                 [&](std::uint64_t index, unsigned /*worker*/) {
                   const auto node = static_cast<unsigned>(index % code.n());
                   const auto unit = static_cast<unsigned>(index / code.n());
                   work(shards.file(node, unit), node, unit);
                 });
  };
  std::vector<File*> targets(std::size_t{code.n()} * code.units());
  for_each_shard([&](File& shard, unsigned node, unsigned unit) {
    shard.resize(expected.shard_bytes());
    targets[node * code.units() + unit] = &shard;
  });
  const StoredFile content = encode_records(code, expected, source, targets, name, options.run);
  FileSummary summary = summarize_encoding(content);
  if (source.changed()) {
    summary.notes.push_back(
        concat("the input changed while it was read. The shards agree with one another, and hold the ",
               content.geometry.size(), " bytes that were read; encode it again once it is at rest"));
  }
  const StoredFile file = shards.claim_name(content, summary.notes);
  for_each_shard([&](File& shard, unsigned node, unsigned unit) { finish_shard(shard, file, node, unit); });
  shards.publish(file, source.permissions(), summary.notes);
  note_missing_marks(files, file, shards.paths(), summary.notes);
  return summary;
}

}  // namespace regrow::folder_store
