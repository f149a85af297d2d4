#pragma once

#include <deque>

#include "store/find/catalog.hpp"
#include "store/io/staged_file.hpp"

namespace regrow {

/// All the shards of a file that is being encoded. They are staged until publish(), and at every moment
/// either the version that they replace or the new one is whole.
class NewShards {
 public:
  /// Refuses at once to replace a whole stored file, unless `overwrite`.
  NewShards(FileSystem& files, std::string store, const Code& code, std::string name, bool overwrite);

  File& file(unsigned node, unsigned unit) const { return staged_[node * units_ + unit].file(); }
  /// Without `overwrite`, what is there may only be part of this same version, as a stopped encode leaves.
  void publish(const StoredFile& file);

 private:
  bool all_names_taken() const;
  /// What the store holds under names like those of the new shards.
  Catalog look(LockMode lock) const;
  void require_no_stranger(const Catalog& catalog) const;
  void require_only_own(const Catalog& catalog, const StoredFile& file) const;
  void remove_leftovers(const Catalog& catalog, const StoredFile& file) const;

  FileSystem& files_;
  std::string store_;
  unsigned units_;
  std::string name_;
  bool overwrite_;
  std::vector<std::string> paths_;  // By node, then unit; as is staged_.
  std::deque<StagedFile> staged_;
};

}  // namespace regrow
