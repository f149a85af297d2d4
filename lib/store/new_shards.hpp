#pragma once

#include <deque>

#include "store/find/store_index.hpp"
#include "store/io/staged_file.hpp"

namespace regrow::folder_store {

/// All the shards of a file that is being encoded. They are staged until publish(), and at every moment
/// either the version that they replace or the new one is whole.
class NewShards {
 public:
  /// Borrows `options`. Refuses at once to replace a whole stored file, unless they say to overwrite.
  NewShards(FileSystem& files, const std::string& store, const Code& code, std::string name,
            const EncodeOptions& options);

  File& file(unsigned node, unsigned unit) const { return staged_[node * units_ + unit].file(); }
  /// Where the shards belong.
  const std::vector<std::string>& paths() const { return paths_; }
  /// Locks the name, and returns `content` as its next version. Without `overwrite`, what is there may only
  /// be part of this same content, as a stopped encode leaves.
  StoredFile claim_name(const StoredFile& content, Notes& notes);
  /// Nobody who cannot read `input` can read the shards.
  void publish(const StoredFile& file, const std::optional<Permissions>& input, Notes& notes);

 private:
  void require_replaceable(const NamedFile& stored) const;
  /// The nodes that hold the current version come last, so that one of them is still waiting for the new
  /// version until all of it is there. That is how readers tell that an encode was stopped.
  std::vector<std::size_t> publishing_order() const;
  /// The path at which a shard waits for the others.
  std::string spare_path(std::size_t index, const StoredFile& file) const;

  FileSystem& files_;
  unsigned units_;
  std::string name_;
  const EncodeOptions& options_;
  std::vector<std::string> folders_;
  std::vector<std::string> paths_;  // By node, then unit; as is staged_.
  std::deque<StagedFile> staged_;
  bool has_lone_mount_ = false;  // Too little to refuse for.
  std::optional<StoreIndex> index_;
  std::optional<NamedFile> stored_;  // From claim_name() on.
};

}  // namespace regrow::folder_store
