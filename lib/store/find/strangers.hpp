#pragma once

#include "store/find/catalog.hpp"

namespace regrow {

/// How much of one version of a file is there.
struct Census {
  /// Whether that many shards, if whole, could restore it.
  bool is_enough() const;

  const StoredFile* file;
  unsigned shards = 0;        ///< Copies are not counted.
  unsigned named_shards = 0;  ///< Those that have their usual name.
};

Census take_census(const FoundFile& found);

/// For each version, whether it is a stranger: another version of its name is more complete, or it is only a
/// few shards under other files' names. Versions that tie are all kept.
std::vector<bool> find_strangers(std::span<const Census> versions);

/// What to tell a person about a stranger's shard at `place`.
std::string describe_stranger(const std::string& place, const StoredFile& file);

/// The files of which nothing is left but unusable shards, under their names.
std::vector<LostRange> find_destroyed_files(const Catalog& catalog);

/// Catalogues `paths`, which may be stores, and moves the strangers from its files to its notes. Throws if
/// no shard is there.
Catalog catalog_own_files(FileSystem& files, const std::vector<std::string>& paths, LockMode lock);

}  // namespace regrow
