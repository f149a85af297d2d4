// Which version of a name is the current one.
//
// A store has no manifest, so the answer comes from whichever shards are at hand. Every encode or removal of
// a name makes a version with the next number, and hands on the name's history. Within one history the
// highest number wins. Between histories nothing says which is newer, so the more complete version is used
// and the other is left alone.
//
// A first version's bytes depend on its content alone, and so does its history. To keep two stores of one
// file apart, each puts a random mark beside its shards, and the second version folds that into the history.
// A first version that has lost its mark comes before the later versions of every such store, and so does a
// version of an earlier format, which never had one.
//
// Disks get lost, come back, and wander in from copies of the store. Two rules keep that safe. Losing a node
// never makes an older version current while any shard of the newer one is left, unless the newer one's
// encode was stopped and a disk with only the older has come in since. And a tombstone, which holds no data,
// is never reason enough to delete a version that may still decode.
#pragma once

#include "shards/catalog/catalog.hpp"

namespace regrow {

/// How much of one version of a file is there. Only `folders` counts copies.
struct ShardCount {
  /// Counts `all` shards of a node, of which `named` have their usual name and `spare` only a spare one. Any
  /// beyond its units are taken for copies.
  void add(unsigned node, unsigned all, unsigned named, unsigned spare);
  unsigned shards_on(unsigned node) const { return node < by_node.size() ? by_node[node] : 0; }
  std::size_t packets_in(std::size_t count) const {
    return count * (file->code.packets() / file->code.units());
  }
  /// Whether that many shards, if whole, could restore it, whichever they are.
  bool is_enough() const { return packets_in(shards) >= file->code.source_packets(); }
  /// Whether it holds data, and these shards could restore it.
  bool may_decode() const;

  const StoredFile* file;
  unsigned shards = 0;
  unsigned named_shards = 0;
  unsigned spare_shards = 0;
  std::vector<unsigned> by_node{};
  /// For each shard or copy, the node in whose folder it lies. If that cannot be told, its own node.
  std::multiset<unsigned> folders{};
};

ShardCount count_shards(const FoundFile& found);

/// Whether at most half of its nodes are there, so that a later version could have been stored on the others.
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
  /// A replaced version may still be restored, so a repair may destroy it only if the current one can be too.
  /// A tombstone never can.
  bool replaced_survives = false;
  Notes notes{};
};

VersionChoice choose_version(std::span<const ShardCount> versions);

/// What to tell a person about a shard at `place` that is not current.
std::string describe_unused(const std::string& place, const StoredFile& file, Standing standing);

}  // namespace regrow
