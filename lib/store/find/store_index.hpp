// How a command gets from a name to its shards.
//
// Shards describe themselves, so a file's name is only a hint of what it holds. A *search* reads the header
// of every file under the given paths, and a *look-up* tries only the paths that one name's shards would have
// (shard_finder.hpp). Either gives a Catalog, which sorts the shards into versions. versions.hpp chooses the
// current one, and locate_nodes.hpp says where each node's shards of it are, and where they belong.
#pragma once

#include <regrow/run_options.hpp>

#include "base/meter.hpp"
#include "shards/catalog/contents.hpp"
#include "store/find/shard_finder.hpp"

namespace regrow::folder_store {

/// The names under some paths, and the way to one name's shards. It locks one name at a time, so that work on
/// one file holds up no other.
class StoreIndex {
 public:
  /// Borrows `run`.
  StoreIndex(FileSystem& files, const std::vector<std::string>& paths, const RunOptions& run);

  /// Searches, the first time.
  const Contents& contents();
  /// Throws, naming the cause, unless the search finds a shard.
  const Contents& require_contents();
  /// Locks a name and looks it up, at `known` paths too and wherever a search has met it.
  NamedFile open(const std::string& name, LockMode mode, std::vector<std::string> known = {});
  /// Likewise, but searches if that finds too little. Throws, naming the cause, unless a version is there.
  NamedFile require(const std::string& name, LockMode mode);
  /// Looks it up again, under the lock that it holds, and with its stragglers.
  void reread(NamedFile& file);
  /// Whether a search finds shards of the current version that `file` lacks, because they were renamed.
  bool has_more_of(const NamedFile& file);

  /// The notes on a file, and those of any search.
  Notes notes_on(const NamedFile& file) const;
  Meter& meter() { return meter_; }

 private:
  FileSystem& files_;
  std::vector<std::string> paths_;
  const RunOptions& run_;
  Meter meter_;
  ShardFinder finder_;
  std::optional<Contents> contents_;
};

}  // namespace regrow::folder_store
