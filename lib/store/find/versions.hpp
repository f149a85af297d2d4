#pragma once

#include "store/find/catalog.hpp"

namespace regrow {

/// How much of one version of a file is there. Copies are not counted.
struct ShardCount {
  /// Whether that many shards, if whole, could restore it.
  bool is_enough() const;

  const StoredFile* file;
  unsigned shards = 0;
  unsigned named_shards = 0;  ///< Those that have their usual name.
  unsigned spare_shards = 0;  ///< Those that have only a spare name.
};

ShardCount count_shards(const FoundFile& found);

/// Whether the other nodes could, between them, hide a later version.
bool is_on_few_nodes(const FoundFile& found);
/// The warning for a command that replaces or removes such a file.
std::string describe_few_nodes(const StoredFile& file);

/// The names of the files that belong where these versions were found. A few shards under other files' names
/// are foreign, unless there is nothing else.
std::set<std::string> own_names(std::span<const ShardCount> versions);

enum class Standing {
  current,
  replaced,    ///< A later version, or a tombstone, has taken its place.
  unfinished,  ///< It is later than the current one, but its encode was stopped before it took over.
  foreign,     ///< Nothing orders it against the current one, or it is of a name that does not belong.
};

/// What the versions of one name come to.
struct VersionChoice {
  std::vector<Standing> standings;  ///< By version. Several are current only if nothing tells them apart.
  bool is_ambiguous = false;        ///< Several are current, and could each be restored.
  bool replaced_survives = false;   ///< A replaced version could still be restored.
  Notes notes{};
};

VersionChoice choose_version(std::span<const ShardCount> versions);

/// What to tell a person about a shard at `place` that is not current.
std::string describe_unused(const std::string& place, const StoredFile& file, Standing standing);

}  // namespace regrow
